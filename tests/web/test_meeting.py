"""A release meeting in a real browser, and the page that it prints."""

import re

from playwright.sync_api import expect

from faultcurve.intake.files import ReadOptions
from tests.junit import report
from tests.shop import NO_BLOCKER, SHIP_DATES, Shop, ago, closed, defect, export, history
from tests.web.actions import HOSTILE, check, click, drop


def test_from_an_export_and_a_red_run_to_a_pass_and_then_to_a_lost_budget(page, project):
    project.put("", json={"title": "Web shop"})
    for number, failed in enumerate([(), (1,), (), (1,), (2,), (1, 2)]):
        project.put(f"/datasets/nightly/runs/{number}", content=report(failed, tests=9), params={"at": ago(6 - number)})
    rows = [*history(), defect("B-1", title=HOSTILE), defect("B-2", versions=""), defect("B-3", versions="4.0")]
    rows.append(closed("B-0", versions="2.0", created_at=ago(400), closed_at=ago(399)))
    home = f"{project.service.url}/#/{project.name}"

    page.goto(f"{home}/~upload")
    drop(page, export(rows, title="Summary"))
    page.get_by_label("Keep each defect's title").check()
    page.get_by_label("The web address of any one defect").fill("https://tracker.example/browse/B-9")
    for version, day in (SHIP_DATES | {"4.0": ago(-210)[:10]}).items():
        page.get_by_label(f"{version} ships").fill(day)
    offered = page.locator("form [name]").evaluate_all("(fields) => fields.map((each) => each.name)")
    assert set(ReadOptions.model_fields) - set(offered) == set()
    click(page, "Save and fit")
    expect(page.locator(".answer .lead")).to_contain_text("Web shop 3.0")

    click(page, "Targets", "link")
    expect(page.get_by_label("Also count those that earlier")).to_be_checked()
    page.get_by_label("At most this many red tests").fill("0")
    page.get_by_label("At most this many failures").fill("60")
    click(page, "Save targets")
    expect(page.get_by_text("The targets are saved")).to_be_visible()
    click(page, "Compare releases", "link")
    expect(page.get_by_label("Release", exact=False).first).to_have_value("defects.3.0")
    click(page, "faultcurve", "link")
    # The page before has two such links, and may still be shown.
    expect(page.locator(f'a[href$="{project.name}"]', has_text="Web shop 3.0 misses its targets")).to_be_visible()

    page.goto(f"{home}/defects.3.0")
    expect(page.get_by_role("heading", level=1)).to_have_text("Web shop 3.0")
    expect(page).to_have_title(re.compile("^Web shop 3.0"))
    expect(page.get_by_role("link", name="B-1")).to_have_attribute("href", "https://tracker.example/browse/B-1")
    expect(page.get_by_role("group", name="Open blockers")).to_contain_text(HOSTILE)
    expect(page.get_by_role("group", name="Red tests", exact=True)).to_contain_text(re.compile("shop.t2.*2 days"))
    expect(page.get_by_role("group", name="Flaky tests")).to_contain_text("shop.t1")
    check(page)
    page.get_by_label("Place B-2").select_option("3.0")
    click(page, "Place")
    expect(page.get_by_role("group", name="Open blockers")).to_contain_text("B-2")
    for names in (["B-1", "B-2"], ["shop.t1", "shop.t2"]):
        for name in names:
            page.get_by_label(f"Choose {name}").check()
        page.get_by_label("Why it can ship").fill("Only on the old tills")
        click(page, "Waive")
        expect(page.get_by_label("Why it can ship")).to_have_count(0)
    expect(page.get_by_role("heading", name="It can ship.")).to_be_visible()
    expect(page.get_by_role("list", name="News")).to_contain_text(
        re.compile("from fail to pass.*Tests waived: shop.t2")
    )
    page.set_viewport_size({"width": 360, "height": 700})
    check(page)
    click(page, "We shipped")
    click(page, "Record it")
    expect(page.get_by_text("the gate passed.")).to_be_visible()

    flood = [closed(f"F-{n}", severity="Minor", created_at=ago(0), closed_at=ago(0)) for n in range(70)]
    project.put("/datasets/defects", content=export([*rows, *flood]), params={"split_by": "affected_version"})
    page.reload()
    expect(page.get_by_text("It is lost.")).to_be_visible()
    expect(page.get_by_role("img", name="Failures left in the budget")).to_be_visible()
    project.put("/datasets/defects.4.0/targets", json={"max_open": 9})
    page.goto(f"{home}/defects.4.0")
    expect(page.get_by_role("heading", name="It is on track so far.")).to_be_visible()


def test_the_verdict_is_one_printed_page_however_much_is_wrong(page, project):
    long = "A long title that goes on and on " * 6
    kinds = [{}, {"versions": ""}, {"severity": "Rood"}, {"type": "Thing"}, {"versions": "2.1"}, {"versions": "main"}]
    rows = [defect(f"LONGNAME-{at}{n:04}", title=long, **kind) for at, kind in enumerate(kinds) for n in range(30)]
    Shop(project).send()
    query = {"split_by": "affected_version", "keep_titles": True}
    project.put("/datasets/bugs", content=export([*history(), *rows], title="Summary"), params=query)
    cases = (f'<testcase name="{long}{n}">{"<failure/>" * (n < 9)}</testcase>' for n in range(50))
    project.put("/datasets/nightly/runs/1", content=f"<testsuite>{''.join(cases)}</testsuite>")
    targets = {"max_failing_tests": 0, "tests_from": "nightly", "failure_budget": 5, "max_failures": 5, "min_mtbf": 9}
    project.put("/targets", json=NO_BLOCKER | targets)
    for n in range(6):
        project.post("/datasets/bugs.3.0/waivers", json={"defects": [rows[n]["id"]], "reason": f"{n} {long * 2}"})
    project.settle()

    page.goto(f"{project.service.url}{project.path}/datasets/bugs.3.0/report")
    margins = dict.fromkeys(("top", "right", "bottom", "left"), "1cm")
    whole = page.pdf(format="Letter", margin=margins)
    page.evaluate("document.querySelectorAll('.appendix, .appendix ~ *').forEach((each) => each.remove())")
    pages = [len(re.findall(rb"/Type\s*/Page\b", pdf)) for pdf in (page.pdf(format="Letter", margin=margins), whole)]
    assert pages[0] == 1 < pages[1]
    expect(page.get_by_text("Signed by")).to_be_visible()
