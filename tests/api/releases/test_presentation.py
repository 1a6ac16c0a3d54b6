"""What people are shown of a release: its title, links to its defects, and how near its day is."""

from tests.shop import Shop, ago, defect, export, history


def test_a_release_goes_by_its_product_and_version(project):
    Shop(project).send(defect()).gate()
    project.put("", json={"title": "Apache <Hadoop>"})
    assert project.get("/datasets/bugs.3.0/origin")["title"] == "Apache <Hadoop> 3.0"
    assert "<h1>Apache &lt;Hadoop&gt; 3.0: release report" in project.get("/datasets/bugs.3.0/report").text
    listed = project.service.http.get("/v1/projects", params={"verdicts": True, "limit": 1000}).json()["items"]
    [verdicts] = [each["verdicts"] for each in listed if each["name"] == project.name]
    assert (verdicts["first"]["title"], verdicts["counts"]) == ("Apache <Hadoop> 3.0", {"fail": 1, "pass": 1})

    project.put("/datasets/app", content=export(history()), params={"affected_version": "3.0"})
    titles = {each["dataset"]: each["title"] for each in project.get("/overview")["items"]}
    assert (titles["bugs"], titles["app"]) == ("bugs", "Apache <Hadoop> 3.0 (app)")


def test_the_trackers_address_makes_links_now_and_in_later_exports(project):
    def links():
        return [each["url"] for each in shop.gate()["open_defects"]["defects"]]

    shop = Shop(project).send(defect())
    assert links() == [None]
    assert "any one defect" in project.put("", 422, json={"tracker_url": "https://example.com/"})["detail"]
    project.put("", json={"tracker_url": "https://example.com/browse/B-77"})
    assert links() == ["https://example.com/browse/B-1"]
    shop.send(defect(), defect("B-2"))
    assert links()[1] == "https://example.com/browse/B-2"


def test_a_defect_with_no_version_is_placed_until_the_tracker_says_otherwise(project):
    def place(version, status=None):
        return project.request("PATCH", "/datasets/bugs.3.0/placements", status, json={"defects": {"B-1": version}})

    shop = Shop(project).send(defect(versions=""), defect("B-2", versions="", severity="Minor"))
    assert shop.decision() == "undecided" and "no release" in place("unknown", 422)["detail"]
    for version, decision in (("3.0", "fail"), (None, "undecided"), ("2.1", "pass")):
        place(version)
        assert shop.decision() == decision
    assert "B-1 from unset to 2.1" in project.get("/changes")["items"][0]["summary"]
    assert shop.send(defect(versions=""), defect("B-2", versions="", severity="Minor")).decision() == "pass"
    assert shop.send(defect(), defect("B-2", versions="", severity="Minor")).decision() == "fail"
    assert "has a version already" in place("2.0", 422)["detail"]


def test_a_release_whose_day_is_far_off_is_only_on_track(project):
    shop = Shop(project).send()
    assert not shop.gate()["far_from_shipping"]
    project.post("/datasets/bugs/ship-date-changes", json={"dates": {"3.0": ago(-210)[:10]}})
    gate = shop.gate()
    assert (gate["decision"], gate["far_from_shipping"]) == ("pass", True)
    assert [each["value"] for each in project.get("/overview")["items"] if each["far_from_shipping"]] == ["3.0"]
    assert "On track so far" in project.get("/datasets/bugs.3.0/report").text


def test_no_scope_warning_advises_a_scope_that_warns_back(project):
    steady = export([defect(f"B-{n}", created_at=ago(1 + 4 * n)) for n in range(400)])
    advised = {}
    for scope in ("release", "product"):
        reply = project.put("/datasets/data", content=steady, params={"affected_version": "3.0", "scope": scope})
        advised[scope] = "scope_mismatch" in [each["code"] for each in reply["warnings"]]
    assert advised == {"release": True, "product": False}
