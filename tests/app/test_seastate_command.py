import json

import pytest

from app.cli import main
from app.simulator import DEFAULT_SEA


def lines_of(capsys, *words):
    assert main(["seastate", *map(str, words)]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def test_lines_are_null_until_the_sea_is_known(capsys):
    lines = lines_of(capsys, "sim", "--duration", 130, "--method", "spectral")
    assert [line["t"] for line in lines] == [60, 120]
    assert {lines[0][key] for key in ("hs_m", "tp_s", "tz_s", "from_deg", "hs_low_m", "hs_high_m")} == {None}
    (line,) = lines_of(capsys, "sim", "--duration", 900, "--every", 900)
    assert (line["hs_m"], line["tp_s"]) == pytest.approx((DEFAULT_SEA.hs_m, DEFAULT_SEA.tp_s), rel=0.15)


def test_gunnerus_agrees_with_her_range_finder(shared_data, capsys):
    log, vessel = shared_data / "logs" / "gunnerus-export.csv", shared_data / "vessels" / "gunnerus.toml"
    lines = lines_of(
        capsys, log, "--unit", "heave=cm", "--invert", "heave", "--vessel", vessel, "--every", 1200
    )
    assert [line["hs_m"] for line in lines] == pytest.approx([0.74, 0.70, 0.71], rel=0.15)
    directions = [line["true_from_deg"] for line in lines]
    assert max(directions) - min(directions) < 30


def test_a_log_needs_its_vessel(capsys):
    assert main(["seastate", "trial.csv"]) == 1
    assert "--vessel" in capsys.readouterr().err
