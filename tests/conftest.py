"""Shared fixtures. Real data is optional on a laptop and required in CI."""

import gc
import os
import sys
from pathlib import Path

import pytest

from creditlab._shared.lazy import import_jsonschema
from tests.browser.driver import find_chromium

ROOT = Path(__file__).resolve().parent.parent

# Each core already has a worker, so NumPy's own threads would only wait for one another.
os.environ.setdefault("OMP_NUM_THREADS", "1")
# Tests start many kernels and servers, and each would otherwise compile its imports again.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
import_jsonschema()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Running every lesson takes a minute, so it is not done twice on the same data.

    CI makes one run with the browser and one without, and so has both kinds of test.
    """
    if find_chromium() and any(item.get_closest_marker("tour") for item in items):
        repeats = [item for item in items if item.get_closest_marker("repeats_the_tour")]
        items[:] = [item for item in items if item not in repeats]
        config.hook.pytest_deselected(items=repeats)


def pytest_collection_finish():
    """The libraries' objects stay for good, so Python need not search them for garbage."""
    gc.freeze()


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds catalog/; none of it is part of the repository."""
    folder = Path(os.environ.get("CREDITLAB_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / "catalog").is_dir():
        pytest.skip("no real data: set CREDITLAB_TEST_DATA to a folder that holds catalog/")
    return folder


@pytest.fixture(scope="session")
def all_real_data(real_data):
    """The same folder, for tests of files that creditlab does not download for its users."""
    for name in ("exports", "large", "standard"):
        if not (real_data / name).is_dir():
            pytest.skip(f"no {name}/ beside catalog/ in CREDITLAB_TEST_DATA")
    return real_data


@pytest.fixture(autouse=True)
def nothing_downloaded(monkeypatch, tmp_path):
    """Keep every test away from the user's cache and from the network."""
    monkeypatch.setenv("CREDITLAB_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("CREDITLAB_DATA_URL", (tmp_path / "no-mirror").as_uri())
    monkeypatch.delenv("CREDITLAB_DATA_DIR", raising=False)


@pytest.fixture
def downloaded(real_data, monkeypatch, nothing_downloaded):
    """Make the catalog's files available to the product."""
    monkeypatch.setenv("CREDITLAB_DATA_DIR", str(real_data / "catalog"))
    return real_data / "catalog"


@pytest.fixture
def run_notebook(tmp_path):
    """Runs a notebook in `tmp_path` as nbconvert would, but in a kernel that is already warm."""
    from nbclient import NotebookClient

    from creditlab.server._warm_kernels import PAGE_MARK, use_warm_kernels

    def run(notebook):
        use_warm_kernels()
        client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}})
        client.ipython_hist_file = ""  # a kernel with an argument of its own is never a warm one
        client.execute(env={**os.environ, PAGE_MARK: "1"})

    return run


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"CI allows no skips: {report.longrepr}"
    return report
