"""XML, HTML and compressed files."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from faultcurve.core import InvalidInput
from faultcurve.intake.files import read_file
from faultcurve.intake.limits import Limits, TooLarge
from tests.intake.files.test_exports import JIRA, export
from tests.intake.files.test_tables import codes, read
from tests.stand_ins import Server


def markup(opening, record, closing, **names):
    return export(opening, record, **names) + closing


MARKUP = {
    "Jira": markup(
        '<?xml version="1.0"?><!-- RSS --><rss><channel><title>T</title><issue start="0" end="5" total="5"/>',
        '<item><key id="{id}">AB-{id}</key><type id="1">{kind}</type><resolution>{resolution}</resolution>'
        "<created>Wed, {day} Mar 2024 09:30:00 +0100</created><version>1.0</version><version>2.0</version>"
        "<description>\x1b[0m&#0; &lt;p&gt;</description><comments><comment>a</comment></comments></item>",
        "</channel></rss>",
    ),
    "Bugzilla": markup(
        '<?xml version="1.0"?><!DOCTYPE bugzilla SYSTEM "bugzilla.dtd"><bugzilla version="5.0">',
        "<bug><bug_id>{id}</bug_id><creation_ts>2024-03-{day} 12:00:00 +0000</creation_ts><version>2.0</version>"
        "<bug_severity>{kind}</bug_severity><resolution>{resolution}</resolution></bug>",
        "</bugzilla>",
        kinds=("major", "enhancement"),
    ),
    "Redmine": markup(
        '<?xml version="1.0" encoding="windows-1251"?><issues type="array" total_count="5">',
        '<issue><id>{id}</id><tracker id="1" name="{kind}"/><status id="2" name="{resolution}"/>'
        '<fixed_version id="3" name="2.0"/><created_on>2024-03-{day}T12:00:00Z</created_on></issue>',
        "</issues>",
        kinds=("Ошибка", "Feature"),
    ).encode("cp1251"),
    "Excel's XML": markup(
        '<Workbook xmlns="urn:x" xmlns:ss="urn:x"><Worksheet ss:Name="Bugs"><Table><Row>'
        + "".join(
            f"<Cell><Data>{name}</Data></Cell>" for name in ("Id", "Note", "Type", "Status", "Created", "Version")
        )
        + "</Row>",
        '<Row><Cell><Data>{id}</Data></Cell><Cell ss:Index="3"><Data>{kind}</Data></Cell><Cell><Data>{resolution}'
        "</Data></Cell><Cell><Data>2024-03-{day}T00:00:00.000</Data></Cell><Cell><Data>2.0</Data></Cell></Row>",
        "</Table></Worksheet></Workbook>",
    ),
    "a web page": markup(
        "<!DOCTYPE html><style>td {}</style><table><tr><td>Displaying 5 issues</table><table><tr><th>Key<th colspan=2>"
        "Summary<th>Type<th>Resolution<th>Created<th>Affects Version/s",
        '<tr><td><a href="#">AB-{id}</a><td>a &amp; b<td><table><tr><td>inner</table><td><img alt="{kind}"><td>'
        '{resolution}<td><time datetime="2024-03-{day}T12:00:00Z">Today</time><td>1.0<br>2.0',
        "</table><table><tr><td>Generated at noon</table>",
    ),
}


def zipped(content, *names):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ["bugs.csv"]:
            archive.writestr(name, content)
    return packed.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.mark.parametrize("name", MARKUP)
def test_each_export_in_markup_counts_the_real_bugs_of_a_version(name):
    upload = read(MARKUP[name], affected_version=["2.0"])
    assert (upload.series.counts.tolist()[:3], upload.series.total) == ([2, 0, 1], 3)
    assert "export_cap" not in codes(upload)


def test_an_export_of_one_page_is_flagged():
    assert "export_cap" in codes(read(MARKUP["Jira"].replace('total="5"', 'total="310"')))


def test_a_list_that_a_page_breaks_into_tables_is_read_whole():
    part = "<table><tr><th>Key<th>Type<th>Created"
    part += "<tr><td>AB-{0}1<td>Bug<td>2024-03-13<tr><td>AB-{0}2<td>Bug<td>2024-03-14</table>"
    assert read("<html>" + "".join(map(part.format, range(3)))).series.total == 6


def test_entities_are_refused_and_nothing_is_fetched():
    with Server() as other:
        assert read(MARKUP["Bugzilla"].replace("bugzilla.dtd", other.url)).series.total == 3
        for entity in ('"ha"', f'SYSTEM "{other.url}"'):
            with pytest.raises(InvalidInput, match="entities"):
                read(f'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e {entity}>]><a>&e;</a>')
        assert other.requests == []


@pytest.mark.parametrize("pack", PACKERS)
def test_a_compressed_file_is_read_and_limited_by_its_unpacked_size(pack):
    assert read(pack(JIRA.encode())).series.total == 3
    with pytest.raises(TooLarge, match="unpacked"):
        read_file(pack(JIRA.encode() + b"\n" * 10_000), limits=Limits(upload_bytes=5000))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(JIRA.encode())[:-20], "cut short"),
        (gzip.compress(gzip.compress(b"1")), "inside an archive"),
        (zipped("1", "a.csv", "b.csv"), "2 files"),
        (MARKUP["Jira"][:-30], "line 6"),
        ("<a>" * 100 + "</a>" * 100, "nesting"),
        ("<html><body>Sign in", "sign-in page"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, message):
    with pytest.raises(InvalidInput, match=message):
        read(content)


def test_spans_cannot_make_a_small_page_a_huge_table():
    page = "<table><tr><td colspan=4000 rowspan=9999>a" + "<tr><td>1" * 500
    with pytest.raises(InvalidInput, match="merged cells cover far more"):
        read_file(page.encode())
