"""The dashboard in a real browser."""

import os
import re
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.data import EXAMPLES, TANDEM
from tests.service import PATIENCE, Service
from tests.stand_ins import TOKEN, GitHub
from tests.worker.sources import history

NAMES = ("chromium", "chromium-browser", "google-chrome")
BROWSER = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
HOSTILE = "<img src=x>"

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium was found: install it, or name it in CHROMIUM")
expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)


@pytest.fixture
def page(browser):
    """Anything on the console fails the test, but for the refusals that the pages expect and explain."""
    page = browser.new_page()
    page.complaints = []
    page.on(
        "console",
        lambda message: re.search(r"status of (401|404|422)", message.text) or page.complaints.append(message.text),
    )
    page.on("pageerror", lambda error: page.complaints.append(str(error)))
    yield page
    page.close()
    assert page.complaints == []


def drop(page, text):
    page.set_input_files("input[type=file]", {"name": "Release 1.csv", "mimeType": "text/csv", "buffer": text.encode()})


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def check(page):
    """Once it has loaded, the page is accessible, fits its width, and has made nothing of a user's text."""
    expect(page.locator("progress")).to_have_count(0)
    violations = Axe().run(page).response["violations"]
    assert [each["id"] for each in violations if each["impact"] in ("serious", "critical")] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    assert page.locator("main img").count() == 0


def drag(page, handle, right=0, down=0):
    label = page.get_by_role("slider", name=handle).locator("span")
    label.hover()
    box = label.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down, steps=3)
    page.mouse.up()


def test_from_the_empty_state_to_the_report_and_then_behind_a_key(page, tmp_path):
    with Service(workers=1) as service:
        page.goto(service.url)
        page.get_by_label("Project name").fill("shop")
        page.keyboard.press("Enter")
        click(page, "Upload a file", "link")
        drop(page, "week,failures\n" + "".join(f"{week},{count:g}\n" for week, count in enumerate(TANDEM.counts, 1)))
        expect(page.get_by_text("100 failures in 20 weeks")).to_be_visible()
        page.get_by_text("Correct the reading").click()
        page.get_by_label("Unit of time").fill(HOSTILE)
        page.keyboard.press("Tab")
        expect(page.get_by_text(f"100 failures in 20 {HOSTILE}")).to_be_visible()
        click(page, "Save and fit")

        lead = page.locator(".answer .lead")
        expect(lead).to_contain_text(f"in the next 5 {HOSTILE}")
        page.get_by_role("slider", name="Horizon").press("ArrowRight")
        expect(lead).to_contain_text("in the next 6 ")
        drag(page, "Horizon", right=400)
        expect(lead).to_contain_text("in the next 10 ")
        page.reload()
        expect(lead).to_contain_text("in the next 10 ")
        chart = page.locator(".answer .chart")
        chart.locator(".u-over").hover(position={"x": 1, "y": 50})
        chart.get_by_role("img", name="Failures in all").press("ArrowRight")
        expect(chart.locator(".tooltip")).to_have_text(f"After 1 {HOSTILE}Observed16")
        chart.get_by_role("button", name="Zoom in").click()
        chart.get_by_role("button", name="Show all").click()
        click(page, "Rate")
        drag(page, "Target rate", down=-150)
        expect(page.locator(".decision")).to_contain_text("Pass")
        check(page)

        with page.expect_download() as download:
            click(page, "Download report")
        download.value.save_as(tmp_path / "report.html")

        click(page, "Models", "link")
        leader = page.locator(".models tbody tr").first
        expect(leader).to_contain_text("Logistic")
        page.get_by_role("button", name="rmse", exact=True).press("Enter")
        expect(leader).to_contain_text("Zhang-Teng-Pham")
        page.get_by_label("Power (Duane)").check()
        expect(page.locator(".legend")).to_contain_text("Power (Duane)")
        check(page)

        click(page, "Questions", "link")
        answers = ["Expect about", "already met", "chance of no failure", "Releasing now", "Accept:"]
        expect(page.locator(".card")).to_have_count(len(answers))
        for card, answer in zip(page.locator(".card").all(), answers, strict=True):
            for field in card.locator("input").all():
                field.fill("30")
            page.keyboard.press("Enter")
            expect(card).to_contain_text(answer)

        click(page, "Keys", "link")
        page.get_by_label("What it is for").fill(HOSTILE)
        click(page, "Create key")
        key = page.locator(".secret").inner_text()
        expect(page.get_by_role("rowheader")).to_have_text(HOSTILE)
        click(page, "Forget key")
        page.get_by_label("API key").fill(key)
        page.keyboard.press("Enter")
        expect(page.get_by_role("rowheader")).to_have_text(HOSTILE)

    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".lead")).to_contain_text(HOSTILE)
    assert (page.locator("svg").count(), page.locator("img, script").count()) == (7, 0)
    expect(page.locator(".lead")).to_have_css("font-weight", "600")


def test_an_ambiguous_file_is_settled_with_one_click(page, project):
    page.goto(f"{project.service.url}/#/{project.name}/~upload")
    drop(page, "3\n1\n4\n1\n")
    click(page, "Read as times between failures")
    expect(page.get_by_text("4 failures in 9 time units")).to_be_visible()


def test_the_next_upload_is_split_as_the_last_was_and_the_overview_gives_its_day(page, project):
    export, query = (EXAMPLES / "shop_bugs.csv").read_text(), {"split_by": "affected_version", "split_only": "2.*"}
    project.put("/datasets/bugs", content=export, params=query | {"until": "2026-06-01"})
    page.goto(f"{project.service.url}/#/{project.name}/~upload")
    drop(page, export)
    page.get_by_label("Dataset name").fill("bugs")
    expect(page.get_by_text("split as before")).to_be_visible()
    page.get_by_text("Correct the reading").click()
    expect(page.get_by_label("Also keep a dataset")).to_have_value("affected_version")
    page.get_by_label("Only defects before").fill("2026-09-14")
    page.keyboard.press("Tab")
    click(page, "Save and fit")
    expect(page.get_by_text(re.compile("As of 14 Sept? 2026"))).to_have_count(3)
    assert project.get("/datasets/bugs/origin")["counting"]["split_only"] == ["2.*"]

    page.goto(f"{project.service.url}/#/{project.name}/bugs/data")
    expect(page.get_by_text("changed the counting of bugs").first).to_be_visible()
    page.get_by_label("Days until it is out of date").fill("3")
    click(page, "Save limit")
    expect(page.get_by_text("Upload newer data")).to_be_visible()
    check(page)


def test_a_release_is_given_its_ship_date_and_retired(page, project):
    query = {"split_by": "affected_version", "until": "2026-09-14"}
    project.put("/datasets/bugs", content=(EXAMPLES / "shop_bugs.csv").read_bytes(), params=query)
    project.put("/datasets/bugs/ship-dates", content=(EXAMPLES / "shop_releases.csv").read_bytes())
    page.goto(f"{project.service.url}/#/{project.name}/bugs.3.0")
    expect(page.get_by_text("shipping usually brings a surge")).to_be_visible()
    page.get_by_label("The day it shipped").fill("2026-09-21")
    click(page, "Save date")
    expect(page.locator(".answer .lead")).to_contain_text("If it ships on 2026-09-21")
    expect(page.get_by_text("Of 2 past ship days")).to_be_visible()
    check(page)
    click(page, "Retire it")
    expect(page.get_by_text("Retired, planned for 21")).to_be_visible()


def test_a_tracker_is_connected_split_and_gated_on_a_phone_in_the_dark(page, project):
    page.set_viewport_size({"width": 360, "height": 700})
    page.emulate_media(color_scheme="dark")
    issues = history()
    for issue in issues[-15:]:
        issue.version = HOSTILE
    with GitHub(issues) as tracker:
        page.goto(f"{project.service.url}/#/{project.name}")
        click(page, "Connect a tracker", "link")
        for label, value in {"Address": tracker.url, "Owner/repository": "acme/widget", "Token that": "wrong"}.items():
            page.get_by_label(label).fill(value)
        page.get_by_label("Also keep a dataset").select_option("affected_version")
        click(page, "Test connection")
        expect(page.get_by_role("alert")).to_contain_text("Bad credentials")
        page.get_by_label("Token that").fill(TOKEN)
        click(page, "Test connection")
        expect(page.get_by_text("Of all 43 issues, 41 would count.")).to_be_visible()
        expect(page.get_by_text(f"1.0 (26), {HOSTILE} (15)")).to_be_visible()
        assert project.get("/sources")["items"] == []
        check(page)
        click(page, "Save and sync")
        expect(page.get_by_text("41 failures counted")).to_be_visible()

    click(page, "Targets", "link")
    page.get_by_label("At most this many failures").fill("40")
    click(page, "Save targets")
    expect(page.get_by_text("The targets are saved")).to_be_visible()
    click(page, "Overview", "link")
    expect(page.locator(".badge.pass").first).to_be_visible()
    check(page)
    click(page, "Compare releases", "link")
    expect(page.locator(".legend [aria-pressed]")).to_have_count(2)
    check(page)

    click(page, "Webhooks", "link")
    page.get_by_label("Name").fill("board")
    page.get_by_label("Address").fill(tracker.url)
    click(page, "Save webhook")
    expect(page.locator(".secret")).to_contain_text("whsec_")
    page.once("dialog", lambda dialog: dialog.accept())
    click(page, "Delete")
    expect(page.get_by_role("heading", name="board")).to_have_count(0)

    page.goto(f"{project.service.url}/#/{project.name}/bugs")
    expect(page.get_by_text("Failures per week", exact=True)).to_be_visible()
    page.get_by_label("Taken to be").select_option("test")
    expect(page.get_by_text("The scope is test")).to_be_visible()
    check(page)
    project.delete("")


def test_effort_is_planned_and_a_budget_is_split(page, project):
    project.put("/datasets/data", content=(EXAMPLES / "invented_effort.csv").read_bytes())
    page.goto(f"{project.service.url}/#/{project.name}/data/effort")
    click(page, "Fit the effort models")
    expect(page.get_by_text("With 10 more hours")).to_be_visible()
    page.get_by_label("hours: 20 in each").press("End")
    expect(page.get_by_text("hours has only ever been")).to_be_visible()
    page.get_by_label("Amount").fill("20")
    click(page, "Split the budget")
    expect(page.get_by_text("Spend 20 in all")).to_be_visible()
    check(page)
