"""What users stored with the release at 51c2fdc still runs, and gives the same numbers.

`notebooks` holds its five lessons, and `scripts` what "Show the code" wrote, with the values that
each script gave then. `files` holds the inputs of those scripts and an exported scenario table.
"""

import hashlib
import json
from pathlib import Path

import nbformat
import pytest

import creditlab as cl
from creditlab import stress

HERE = Path(__file__).parent
NOTEBOOKS = sorted(HERE.glob("notebooks/*.ipynb"))
VALUES = json.loads((HERE / "scripts" / "values.json").read_text("utf-8"))


def test_the_stored_work_is_unchanged():
    files = sorted([*NOTEBOOKS, *HERE.glob("scripts/*.*"), *HERE.glob("files/*.csv")])
    content = "".join(file.read_text("utf-8") for file in files).encode()
    digest = hashlib.sha256(content).hexdigest()
    assert digest == "a728557115aa6a4df756043e0c195d490a2bc5f3fdbbfc0b94b71ba9fbe99e9f"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_released_notebook_runs_without_a_warning(path, run_notebook, downloaded, monkeypatch):
    monkeypatch.setenv("VOILA_PREHEAT", "False")  # as under Voila, so the kernel draws no picture
    notebook = nbformat.read(path, as_version=4)
    run_notebook(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert outputs
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@pytest.mark.parametrize("name", VALUES)
def test_a_released_script_gives_the_same_numbers(name, request, monkeypatch):
    if name.endswith("-real"):
        request.getfixturevalue("downloaded")
    monkeypatch.chdir(HERE / "files")
    variables = {}
    exec((HERE / "scripts" / f"{name}.py.txt").read_text("utf-8"), variables)
    found = {expression: eval(expression, variables) for expression in VALUES[name]}
    # GARCH's optimiser stops within about this much of its maximum; the others are far tighter.
    assert found == pytest.approx(VALUES[name], rel=1e-4 if name.startswith("distance") else 1e-6)


def test_a_released_scenario_table_gives_the_same_default_rate():
    """It was exported from the scenario of the script `stress-reverse`."""
    result = cl.StressExplorer(scenario=HERE / "files" / "scenario-path.csv").result
    everyone = stress.Portfolio(result.model, result.model.loans, exposure="exposure")
    expected = VALUES["stress-reverse"]["stressed.default_rate"]
    curve = everyone.curve(result.stressed.scenario, horizon=36)
    assert curve.default_rate == pytest.approx(expected, rel=1e-6)
