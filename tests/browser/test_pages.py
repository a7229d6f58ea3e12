"""What holds for every app in Voila."""

import re

import pytest
from playwright.sync_api import expect

from creditlab.server._pages import pages
from tests.browser import driver
from tests.browser.looks import assert_fits

APPS = [page.path for page in pages("app")]


@pytest.mark.parametrize("path", APPS)
def test_with_nothing_downloaded_an_app_follows_a_slider_and_every_view_fits(visit, server, path):
    visit.open(f"{server.url}/voila/render/{path}")
    for width in (800, 1366):
        assert_fits(visit, width)
        expect(visit.headline).to_be_in_viewport(ratio=1)
        expect(visit.page.locator(driver.CHART).first).to_be_in_viewport(ratio=0.95)
    for tab in visit.page.locator(".cl-tabs button").all()[1:]:
        before = visit.page.url
        tab.press("Enter")
        expect(visit.page).not_to_have_url(before)  # the address follows once the view is there
        for width in (800, 1366):
            assert_fits(visit, width)

    expect(visit.headline).to_contain_text("simulated")
    before = visit.page.url
    view = "What-if firm" if "logit" in path else ""  # logit's first view has no slider
    visit.page.locator(".cl-tabs button", has_text=view).first.press("Enter")
    expect(visit.page).not_to_have_url(before)
    with visit.expect_change():
        visit.page.locator(".cl-slider input[type=range]:visible").first.press("PageUp")


def test_work_can_be_taken_away(visit, server):
    visit.open(f"{server.url}/voila/render/widgets/distance.ipynb")
    assert b"Basis: simulated" in visit.download("SVG")
    assert visit.download("PNG").startswith(b"\x89PNG")
    visit.press("Export")
    assert visit.download("Save as CSV").splitlines()[1].endswith(b",simulated")
    visit.press("Show the code")
    expect(visit.page.locator(".cl-code")).to_contain_text("solve_merton")
    assert b"solve_merton" in visit.download("Save the script")


def test_a_typed_value_is_kept_exactly_or_refused_in_words(visit, server):
    visit.open(f"{server.url}/voila/render/widgets/threshold.ipynb")
    visit.type("Threshold", "12,3%")
    expect(visit.figure("Threshold")).to_have_text("0.123")
    visit.type("Cost of a missed default", "lots")
    expect(visit.control("Cost of a missed default")).to_contain_text("“lots” was not used")


def test_a_charts_categories_follow_the_order_of_new_data(visit, server):
    visit.open(f"{server.url}/voila/render/widgets/logit.ipynb")
    for preset in ("Model 1", "Model 2", "Model 3"):
        with visit.expect_change():
            visit.press(preset)
    rows = visit.page.locator(".cl-main .cl-table tbody th").all_text_contents()
    labels = visit.page.locator(".cl-chart .role-axis-label text", has_text=re.compile("[a-z]"))
    expect(labels).to_have_count(6)
    top_down = sorted(labels.all(), key=lambda label: label.bounding_box()["y"])
    assert [label.text_content() for label in top_down] == rows[:6]


def test_real_data_is_offered_with_its_terms_and_nothing_stands_in(visit, server):
    visit.open(f"{server.url}/voila/render/widgets/logit.ipynb")
    before = visit.headline.text_content()
    visit.choose("Data", "Polish")
    expect(visit.page.get_by_text("CC BY 4.0")).to_be_visible()
    visit.page.get_by_role("button", name="Download", exact=True).click()
    expect(visit.error).to_contain_text("Could not download")
    expect(visit.control("Data").locator("option:checked")).to_contain_text("simulated")
    assert visit.headline.text_content() == before
