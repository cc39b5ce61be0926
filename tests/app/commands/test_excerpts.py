import csv
import json

import numpy as np
import pytest

from app.cli import main
from tests.records import narrow_band

pytestmark = pytest.mark.usefixtures("shared_fits")


@pytest.fixture
def log(tmp_path):
    """Its clock starts at 5000 s, it heaves three times as much from 200 s on, and 20 to 40 s are missing."""
    rows = np.column_stack(narrow_band(300, seed=0))
    rows[rows[:, 0] >= 200, 1] *= 3
    rows = rows[(rows[:, 0] <= 20) | (rows[:, 0] >= 40)]
    rows[:, 0] += 5000
    np.savetxt(tmp_path / "a.csv", rows, "%.4f", ",", header="time_s,heave_m,roll_deg,pitch_deg", comments="")
    return str(tmp_path / "a.csv")


def test_convert_gives_the_rows_of_the_whole_that_lie_in_the_stretch(log, capsys):
    assert main(["convert", log]) == 0
    head, *rows = capsys.readouterr().out.splitlines()
    assert main(["convert", log, "--start", "30", "--end", "50"]) == 0
    wanted = [row for row in rows if 30 <= float(row.split(",")[0]) <= 50]
    assert capsys.readouterr().out.splitlines() == [head, *wanted]
    assert wanted[0].startswith("40.0,")
    assert wanted[-1].startswith("50.0,")


def test_evaluate_scores_the_stretch_alone_and_comes_to_it_warm(log, capsys):
    assert main(["evaluate", log, "--start", "230", "--end", "290", "--every", "2", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    (score,) = document["logs"]
    time_s, heave_m = np.loadtxt(log, delimiter=",", skiprows=1).T[:2]
    sigma_m = heave_m[(time_s >= 5230) & (time_s <= 5290)].std()
    assert score["statistics"]["heave_m"]["sigma"] == pytest.approx(sigma_m, rel=0.02)
    assert (document["settings"]["start_s"], score["duration_s"]) == (230, 60)
    # Every 2 s from 230 s until the last whole window of 10 s.
    assert score["light"]["judged"] == 26


def test_report_lists_only_the_stretch(log, tmp_path):
    page, windows = tmp_path / "r.html", tmp_path / "w.csv"
    flags = ["--limit", "heave=50", "--output", str(page), "--windows", str(windows)]
    assert main(["report", log, "--start", "60", "--end", "100", *flags]) == 0
    assert "from 60 s to 100 s" in page.read_text()
    (quiet,) = csv.DictReader(windows.read_text().splitlines())
    assert (quiet["start_s"], quiet["end_s"]) == ("0.00", "40.00")
    assert main(["report", log, "--start", "60", "--end", "99999", "--output", str(tmp_path / "2.html")]) == 0
    assert "from 60 s to the end" in (tmp_path / "2.html").read_text()


@pytest.mark.parametrize("command", ["convert", "evaluate", "report"])
@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--start 9 --end 9", "must be later than --start"),
        ("--start 25 --end 30", "no sample between 20 s and 40 s"),
    ],
)
def test_an_empty_stretch_is_refused_with_the_cause(log, command, flags, why, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert main([command, log, *flags.split()]) == 1
    out, error = capsys.readouterr()
    assert why in error
    assert not out


def test_a_start_beyond_the_end_names_the_logs_length(log, capsys):
    assert main(["convert", log, "--start", "400"]) == 1
    assert "the log ends 299." in capsys.readouterr().err
