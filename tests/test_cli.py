import shutil
import subprocess
import sys

import pytest

from creditlab.cli import main
from creditlab.datasets.catalog import CATALOG, is_downloaded


def test_import_and_help_load_no_scientific_library():
    script = "import sys, creditlab.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "creditlab.cli" in loaded
    assert not {"numpy", "pandas", "ipywidgets", "tornado"} & set(loaded)


def test_data_lists_every_file_with_terms_and_state(capsys):
    assert main(["data"]) == 0
    shown = capsys.readouterr().out
    assert shown.count("[not downloaded]") == shown.count("Terms:") == len(CATALOG)


def test_data_download_fetches_from_a_mirror(real_data, tmp_path, monkeypatch, capsys):
    shutil.copytree(real_data / "catalog", tmp_path / "mirror", copy_function=shutil.copyfile)
    monkeypatch.setenv("CREDITLAB_DATA_URL", (tmp_path / "mirror").as_uri())
    assert main(["data", "--download"]) == 0
    assert is_downloaded()
    assert capsys.readouterr().out.count("checksum verified") == len(CATALOG)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["data", "--download"], "Could not download"),
        (["data", "nothing.csv"], "no file 'nothing.csv'"),
        (["badges"], "no public address"),
        (["answers", "-3"], "whole number"),
    ],
)
def test_a_failure_is_one_message_and_exit_code_1(arguments, cause, capsys):
    assert main(arguments) == 1
    assert cause in capsys.readouterr().err


def test_a_port_out_of_range_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["--port", "70000"])
    assert "not a port" in capsys.readouterr().err


def test_replicate_prints_and_writes_the_scorecard(tmp_path, capsys):
    page = tmp_path / "scorecard.html"
    assert main(["replicate", "--html", str(page)]) == 0
    for shown in (capsys.readouterr().out, page.read_text(encoding="utf-8")):
        for word in ("agrees", "differs", "cannot be checked", "simulated", "Paper 3"):
            assert word in shown


def test_the_answer_key_covers_each_seed(capsys):
    assert main(["answers", "11", "12", "--lesson", "2"]) == 0
    _, first, second = capsys.readouterr().out.split("\nSeed ")
    assert first.startswith("11, lesson 2")
    assert first.splitlines()[1:] != second.splitlines()[1:]
