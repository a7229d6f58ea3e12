"""The stress app in Chromium."""

import io
import re
from pathlib import Path

import pandas as pd
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import creditlab as cl
from creditlab._shared.resources import MATERIAL
from tests.browser.driver import PATIENCE_MS, wait_until

APP = "/voila/render/widgets/stress.ipynb"
TEMPLATES = MATERIAL / "data" / "templates"
FAULTS = Path(__file__).parent.parent / "readers" / "files"
HOSTILE = "<img src=x onerror=window.ran=1> $a.b[0]$"
# True when no visible text among the selected elements meets another of them.
APART = """selector => {
  const shown = [...document.querySelectorAll(selector)]
    .map((node) => [node, node.getBoundingClientRect()])
    .filter(([, box]) => box.width || box.height);
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return shown.length > 1 && !shown.some(([one, a]) =>
    one.tagName === "text" && shown.some(([other, b]) => other !== one && meet(a, b)));
}"""


def test_controls_views_and_the_sba_loans(visit, server_with_data):
    page = visit.open(server_with_data.url + APP).page
    expect(visit.headline).to_contain_text("simulated")
    with visit.expect_change():
        visit.slide("Consumer inflation", 0.95)
    expect(page.locator(".cl-message-warning:visible")).to_contain_text("outside the fitted range")
    visit.press("Pin this scenario")
    expect(page.locator("svg text", has_text="Pin 1")).to_be_visible()
    with visit.expect_change():
        visit.choose("Portfolio", "management")

    page.set_viewport_size({"width": 800, "height": 768})
    page.get_by_role("button", name="Heat map", exact=True).click()
    expect(page.locator("svg text:visible", has_text="marketability")).to_be_visible()
    page.wait_for_function(APART, arg=".role-axis-label text")
    page.set_viewport_size({"width": 1366, "height": 768})
    page.get_by_role("button", name="Curves", exact=True).click()

    visit.choose("Data", "SBA")
    expect(visit.headline).to_contain_text("Fed severely adverse: of 2,099 loans")
    expect(visit.headline.locator(".cl-badge")).to_have_text("real")
    expect(page.locator("svg text:visible", has_text="Fed baseline")).to_be_visible()
    page.wait_for_function(APART, arg=".role-legend-label text, .role-legend-symbol path")
    with visit.expect_change():
        visit.slide("Unemployment rate", 0.7)
    for view, label in {
        "Heat map": "Replay of 2008",
        "Reverse test": "Multiple of the scenario",
        "Hazard ratios": "Unemployment rate, +1 point",
        "Fit": "Riskiest third",
    }.items():
        page.get_by_role("button", name=view, exact=True).click()
        expect(page.locator("svg text:visible", has_text=label).first).to_be_visible()
    page.wait_for_function(APART, arg=".role-mark text, .role-axis-domain line")
    assert not visit.scrolls_sideways()


def test_a_messy_upload_then_a_bad_one(visit, server_with_data, tmp_path):
    loans, macro = (pd.read_csv(TEMPLATES / f"stress_{name}.csv") for name in ("loans", "macro"))
    expected = cl.StressExplorer(loans, macro).result.stressed

    messy = loans.assign(
        origination=pd.to_datetime(loans["origination"]).dt.strftime("%d.%m.%Y"),
        end=pd.to_datetime(loans["end"]).dt.strftime("%d %b %Y"),
        default=loans["default"].map({0: "no", 1: "Yes"}),
        exposure=[
            f"{amount:,},00 €".replace(",", ".", f"{amount:,}".count(","))
            for amount in loans["exposure"]
        ],
    ).rename(columns={"default": " DEFAULT ", "loan": "Loan ID", "credit_score": HOSTILE})
    (tmp_path / "loans.csv").write_text(
        "Loan book\n\n" + messy.to_csv(sep=";", index=False), "utf-16"
    )
    percent = macro.assign(unemployment=macro["unemployment"].map("{:.1%}".format))[::-1]
    percent.rename(columns={"interest_rate": f"={HOSTILE}"}).to_csv(
        tmp_path / "macro.tsv", sep="\t", index=False
    )

    page = visit.open(server_with_data.url + APP).page
    visit.press("Your own data")
    visit.upload(tmp_path / "macro.tsv", slot=1)
    visit.upload(tmp_path / "loans.csv", slot=0)
    expect(visit.headline).to_contain_text("of 300 loans")
    rate = visit.figure("Scenario defaults")
    expect(rate).to_have_text(f"{expected.default_rate:.1%}")
    expect(visit.headline).to_contain_text(f"{expected.loss_rate:.1%} of exposure")
    expect(visit.control(f"={HOSTILE}")).to_be_visible()
    page.get_by_role("button", name="Hazard ratios").click()
    expect(page.locator("svg text:visible", has_text="<img src=x").first).to_be_visible()
    expect(page.locator("th:visible", has_text=HOSTILE).last).to_be_visible()
    assert page.evaluate("window.ran") is None and page.locator(".cl-app img").count() == 0

    loans.loc[4, "end"] = "2001-01-01"
    loans.to_csv(tmp_path / "bad.csv", index=False)
    visit.upload(tmp_path / "bad.csv", slot=0)
    expect(visit.error).to_contain_text("loan 'L005' is reversed")
    expect(rate).to_have_text(f"{expected.default_rate:.1%}")

    visit.press("Export")
    saved = pd.read_csv(io.BytesIO(visit.download("Save as CSV")))
    assert abs(saved["default_rate"].iloc[-1] - expected.default_rate) < 1e-9
    assert set(saved["basis"]) == {"your data"}


def test_a_link_a_reload_and_a_saved_file(visit, server_with_data, tmp_path):
    page = visit.open(f"{server_with_data.url}{APP}?horizon=24&lag=6&view=lifetime").page
    expect(visit.headline).to_contain_text("within 24 months")
    expect(page.locator("svg text:visible", has_text="Conditional")).to_be_visible()
    with visit.expect_change():
        visit.slide("Consumer inflation", 0.8)
    page.wait_for_url(re.compile("shock="))
    first_address = page.url
    with visit.expect_change():  # this move changes the rows of a chart that is already there
        visit.slide("Consumer inflation", 0.7)
    shapes = page.locator("svg.marks:visible .role-mark > path")
    outlines = "all => all.map(shape => shape.getAttribute('d')).sort()"
    shown, drawn = visit.headline.text_content(), shapes.evaluate_all(outlines)
    expect(page).not_to_have_url(first_address)
    page.reload()
    expect(visit.headline).to_have_text(shown, timeout=PATIENCE_MS)
    wait_until(lambda: shapes.evaluate_all(outlines) == drawn, seconds=30)

    visit.press("Save or open")
    (tmp_path / "mine.json").write_bytes(visit.download("Save these settings"))
    assert cl.load(tmp_path / "mine.json").settings.lag == 6
    visit.choose("Data", "SBA")
    page.get_by_role("button", name="Backtest", exact=True).click()
    expect(page.get_by_text("Fitted up to 2007 Q4, the model")).to_be_visible()
    visit.upload(tmp_path / "mine.json", slot=-1)
    expect(visit.headline).to_have_text(shown)

    page.set_viewport_size({"width": 800, "height": 768})
    # The tabs are drawn anew when the view changes, so they are found and measured in one step.
    tops = "[...document.querySelectorAll('.cl-tabs button')].map(b => b.getBoundingClientRect().y)"
    (top,) = set(page.evaluate(tops))
    assert top != 0


def test_bad_rows_are_left_out_with_one_click(visit, server_with_data):
    page = visit.open(server_with_data.url + APP).page
    visit.press("Your own data")
    visit.upload(TEMPLATES / "stress_macro.csv", slot=1)
    visit.upload(FAULTS / "default_without_date.csv", slot=0)
    expect(visit.error).to_contain_text("2 of 280 loans are affected")
    expect(page.get_by_role("cell", name="its default has no date")).to_have_count(2)
    visit.press("Leave out 2 rows")
    expect(visit.headline).to_contain_text("of 278 loans")
    expect(visit.error).to_have_count(0)


def test_the_mortgage_panel_reaches_rs_values(visit, server_with_data, all_real_data):
    page = visit.open(server_with_data.url + APP).page
    visit.press("Your own data")
    visit.upload(all_real_data / "standard" / "dcr.csv.gz")
    expect(visit.headline).to_contain_text("of 5,000 loans")
    visit.press("Model (refits)")
    for label in (None, "FICO_orig_time", "LTV_orig_time", "hpi_time"):
        with visit.expect_change():
            if label is None:
                visit.press("Untick all traits")
            else:
                page.get_by_role("checkbox", name=label, exact=True).click()
    visit.press("Export")
    visit.choose("Table", "Coefficients")
    saved = pd.read_csv(io.BytesIO(visit.download("Save as CSV")))
    expected = [-0.004890183, 0.020118633, -0.116658583, 0.106790322]
    assert_allclose(saved["coef"], expected, rtol=1e-6)
