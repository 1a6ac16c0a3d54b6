import pytest

from faultcurve.intake.defects.links import checked_tracker_url, link_to


@pytest.mark.parametrize(
    ("address", "defect", "link"),
    [
        ("https://a.example/jira/browse/X-1?filter=2", "HDFS-9", "https://a.example/jira/browse/HDFS-9"),
        ("https://a.example/jira", "1339", "https://a.example/jira/secure/ViewIssue.jspa?id=1339"),
        ("https://shop.atlassian.net/", "S-1", "https://shop.atlassian.net/browse/S-1"),
        ("https://a.example/o/r/issues/5#note", "#12", "https://a.example/o/r/issues/12"),
        ("https://a.example/show_bug.cgi?id=5", "12", "https://a.example/show_bug.cgi?id=12"),
        ("https://a.example/b/{id}/view", "../x?y", "https://a.example/b/..%2Fx%3Fy/view"),
        ("https://a.example/b/{id}", "row 7", None),
        ("https://a.example/issues/5", "7 (row 9)", None),
    ],
)
def test_a_link_is_made_from_the_address_of_any_defect(address, defect, link):
    assert link_to(checked_tracker_url(address), defect) == link


@pytest.mark.parametrize(
    "address", ["javascript:alert({id})", "https://{id}.example/", "https://a.example/issues", "x"]
)
def test_any_other_address_is_refused(address):
    with pytest.raises(ValueError, match="any one defect"):
        checked_tracker_url(address)
