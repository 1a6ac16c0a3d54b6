"""What the tests do in a page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

HOSTILE = "<img src=x>"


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
    assert page.locator("main img:not(.drawing)").count() == 0


def drag(page, handle, right=0, down=0):
    label = page.get_by_role("slider", name=handle).locator("span")
    label.hover()
    box = label.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down, steps=3)
    page.mouse.up()
