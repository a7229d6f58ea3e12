"""Uploads on servers that were started without creditlab's settings."""

import sys

import nbformat
import pytest
from playwright.sync_api import expect

from creditlab.readers import _limits as limits
from tests.browser import driver, lab

PAGE = """
import ipywidgets
from creditlab.explorers._parts.assets import stylesheet
from creditlab.explorers._parts.own_files import OwnFilesPanel
from creditlab.explorers._parts.slots import Role, Slot

total = ipywidgets.HTML(_dom_classes=["total"])

def add_up(files):
    own = files["loans"]
    amounts = own.data[own.columns["amount"]]
    total.value = f"{len(amounts)} rows add up to {amounts.sum()}"

slot = Slot("loans", "Loans", "prices.csv", (Role("amount", "Amount", "number"),))
ipywidgets.VBox([stylesheet(), OwnFilesPanel([slot], add_up), total], _dom_classes=["cl-app"])
"""
ROWS = 60_000
# Progress passes too quickly to poll for, so the page records it.
RECORD_PROGRESS = """status => {
  window.progress = [];
  new MutationObserver(() => window.progress.push(status.textContent))
    .observe(status, { childList: true });
}"""


def stock_lab(folder):
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={driver.free_port()}",
        "--LabApp.extension_manager=readonly",  # the default one asks a package index
    ]
    return driver.Server([sys.executable, "-m", "jupyterlab", folder, *flags])


@pytest.fixture(scope="module")
def folder(browser, tmp_path_factory):
    path = tmp_path_factory.mktemp("uploads") / "upload.ipynb"
    lab.write_notebook(path, PAGE)
    notebook = nbformat.read(path, 4)
    notebook.metadata["voila"] = {"template": "creditlab"}
    nbformat.write(notebook, path)
    return path.parent


@pytest.fixture(scope="module")
def voila(folder):
    with driver.stock_voila(folder) as server:
        yield server


@pytest.fixture(params=["Voila", "JupyterLab"])
def page(request, visit, folder):
    if request.param == "Voila":
        address = f"{request.getfixturevalue('voila').url}/voila/render/upload.ipynb"
        yield visit.open(address, ready=".cl-uploader button").page
        return
    with stock_lab(folder) as server:
        lab.run_notebook(visit, server.url, "upload.ipynb")
        visit.page.locator(".cl-uploader button").wait_for()
        yield visit.page


def test_no_upload_vanishes(page, visit, tmp_path):
    def upload(name, content):
        (tmp_path / name).write_bytes(content)
        page.locator(".cl-uploader input[type=file]").set_input_files(tmp_path / name)

    total = page.locator(".total")
    large = ("remark,amount\n" + "".join(f"{'x' * 200},{i}\n" for i in range(ROWS))).encode()
    assert len(large) > 11 * limits.MEGABYTE
    page.locator(".cl-uploader [role=status]").evaluate(RECORD_PROGRESS)
    upload("large.csv", large)
    right = f"{ROWS} rows add up to {sum(range(ROWS))}"
    expect(total).to_have_text(right, timeout=driver.PATIENCE_MS)
    progress = set(page.evaluate("window.progress"))
    assert "Reading large.csv…" in progress
    assert sum(step.startswith("Sending large.csv") for step in progress) > 10

    upload("huge.csv", b"1" * (limits.MAX_UPLOAD_BYTES + 1))
    expect(visit.error).to_contain_text("huge.csv is 50.1 MB, and the limit is 50 MB")
    upload("empty.csv", b"")
    expect(visit.error).to_contain_text("empty.csv: The file is empty")
    expect(total).to_have_text(right)

    upload("$a$ <b>.csv", b"$x^2$ <i>y;other\n1.234;7\n987;8\n")
    expect(visit.error).to_contain_text("$a$ <b>.csv: The decimal mark is ambiguous")
    visit.choose("Which number is 1.234?", "decimal comma")
    visit.choose("Amount", "$x^2$ <i>y")
    expect(total).to_have_text("2 rows add up to 2221")
    expect(page.locator(".cl-own-preview th").first).to_have_text("$x^2$ <i>y")
    expect(page.locator(".cl-own :is(mjx-container, .MathJax)")).to_have_count(0)

    upload("$a$ <b>.csv", b"amount\n5\n6\n")
    expect(total).to_have_text("2 rows add up to 11")
    assert visit.download("Template").count(b"\n") > 20


@pytest.mark.parametrize("page", ["Voila"], indirect=True)
def test_a_column_gets_another_role_from_the_list(page, tmp_path):
    names = [f"$x_{number}$ <i>" for number in range(63)]
    rows = [",".join([*names, "amount"]), "1," * 63 + "5", "2," * 63 + "6"]
    (tmp_path / "wide.csv").write_text("\n".join(rows))
    page.locator(".cl-uploader input[type=file]").set_input_files(tmp_path / "wide.csv")
    expect(page.locator(".total")).to_have_text("2 rows add up to 11", timeout=driver.PATIENCE_MS)
    expect(page.locator(".cl-columns tbody th")).to_have_text([*names, "amount"])
    page.get_by_label(f"Role of {names[40]}").select_option(label="Amount")
    expect(page.locator(".total")).to_have_text("2 rows add up to 3")
    expect(page.get_by_label("Role of amount")).to_have_value("Not used")
