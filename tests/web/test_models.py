"""Comparing models in a real browser, as a researcher would."""

from playwright.sync_api import expect

from tests.data import TANDEM_BODY, campaigns
from tests.web.actions import check, click


def test_from_a_project_of_campaigns_to_a_model_that_can_be_cited(page, service):
    project = service.project()
    project.fit(TANDEM_BODY, "tandem", forecast=True)
    for at, counts in enumerate(campaigns(5)):
        project.fit({"kind": "counts", "counts": counts}, f"run-{at}", forecast=True)
    page.goto(f"{service.url}/#/{project.name}")
    expect(page.get_by_role("heading", level=2).first).to_have_text("Rankings")
    expect(page.get_by_role("row", name="Models of tandem")).to_contain_text("LogisticGompertz")
    check(page)

    click(page, "See all the models", "link")
    expect(page.locator(".lead")).to_have_text(project.get("/leaderboard")["summary"])
    page.get_by_label("Ranked by").select_option("distance")
    expect(page.locator(".lead")).to_have_text(project.get("/leaderboard", method="distance")["summary"])
    page.wait_for_function("() => document.querySelector('.drawing').naturalWidth > 0")
    check(page)
    for name, count in (("run-0", 5), ("run-1", 4)):
        page.get_by_label(name, exact=True).click()
        expect(page.locator(".lead")).to_contain_text(f"over {count} datasets")
    expect(page.locator(".lead")).to_contain_text("too few")

    click(page, "Models of tandem", "link")
    expect(page.locator(".stats dd")).to_have_text(["Logistic", "Gompertz"])
    rows = page.locator(".models tbody tr")
    expect(rows.first.locator("td").first).to_have_text("12.679")
    expect(rows.filter(has=page.get_by_label("Goel-Okumoto", exact=True))).to_contain_text("the same curve as")
    expect(page.get_by_label("Delayed S-shaped", exact=True)).to_be_visible()
    expect(page.locator(".legend")).to_contain_text("Forecast, 90% interval")
    page.get_by_label("How far ahead").fill("10")
    click(page, "Rank again")
    expect(page.get_by_text("off by week 30.")).to_be_visible()
    with page.expect_download() as download:
        click(page, "Fits as CSV")
    assert "parameter_a" in download.value.path().read_text()
    check(page)

    page.get_by_label("Optimizer").select_option("pso")
    for label, value in {"Swarm size": "7", "Iterations": "9", "Seed": "3", "Training fraction": "0.8"}.items():
        page.get_by_label(label).fill(value)
    click(page, "Start job")
    expect(page.get_by_text("The job has started")).to_be_visible()
    asked = project.get("/jobs", dataset="tandem")["items"][0]["settings"]
    assert (asked["optimizer"]["population"], asked["optimizer"]["iterations"]) == (7, 9)
    assert (asked["seed"], asked["train_fraction"]) == (3, 0.8)
