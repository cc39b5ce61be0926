import csv
import json
import math
import re
import time
from dataclasses import asdict

import numpy as np
import pytest

from app.cli import main
from app.inputs.loaded_log import Record
from app.report.page import Page
from app.report.subject import Subject, review
from app.report.windows import as_text
from core.engine import EngineSettings
from core.evaluation.truth import Tape
from core.types.operation import Operation
from core.types.samples import Sample
from core.types.snapshot import State

NASTY = "=1+1<script>alert(1)</script>"


def heave(t):
    return math.sin(2 * math.pi * t / 20)


def wave(seconds):
    return [Sample(n / 5, heave(n / 5)) for n in range(5 * seconds + 1)]


def limited(heave_m, window_s=3.0):
    return EngineSettings(Operation({"heave_m": heave_m}, window_s))


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "sine.csv"
    path.write_text("time_s,heave_m\n" + "".join(f"{s.time_s},{s.heave_m:.5f}\n" for s in wave(60)))
    return path


@pytest.fixture
def recording(tmp_path):
    """GO from 10 to 20 s under a limit of 2 m, and from 40 to 44 s and briefly at 46 s under one of 0.5 m."""
    rows = [{"time_s": s.time_s, "heave_m": s.heave_m} for s in wave(60)]
    lights = [(10, "go"), (20, "no_go"), (40, "go"), (44, "no_go"), (46.2, "go"), (46.6, "no_go")]
    marks = [(12, "start", NASTY), (18, "end", ""), (41, "start", "second"), (47, "end", "")]
    entries = [
        {"kind": "settings", "engine": asdict(limited(2.0))},
        {"kind": "samples", "rows": rows[:150]},
        {"kind": "settings", "engine": asdict(limited(0.5))},
        {"kind": "mounting", "mounting": {}},
        {"kind": "samples", "rows": rows[150:]},
        *({"kind": "shown", "time_s": t, "state": state, "p_quiet": 0.95} for t, state in lights),
        *({"kind": "mark", "time_s": t, "mark": kind, "text": text} for t, kind, text in marks),
    ]
    return recorded(tmp_path, entries)


def recorded(tmp_path, entries):
    header = {"format": "deckcast-recording", "version": 1, "run": "a", "part": 1, "utc": 1.8e9}
    lines = [header, *({**entry, "n": n, "utc": 1.8e9 + 29.8} for n, entry in enumerate(entries))]
    path = tmp_path / "run.jsonl"
    path.write_text("".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines))
    return path


def test_a_short_log_gets_a_report_and_the_windows_of_the_closed_form(log, capsys):
    flags = ["--limit", "heave=0.5", "--window", "3", "--windows", "w.csv", "--simulated"]
    assert main(["report", str(log), *flags]) == 0
    assert capsys.readouterr().out.split() == ["sine-report.html", "w.csv"]
    page = (log.parent / "sine-report.html").read_text(encoding="utf-8")
    assert "too short to score" in page and "SIMULATED" in page
    assert not re.search("<script|href|src=|url\\(|nan", page)
    # |sin| <= 1/2 for a sixth of the period around each zero.
    spans = [(float(row["start_s"]), float(row["end_s"])) for row in rows_of("w.csv")]
    np.testing.assert_allclose(spans, [(t - 5 / 3, t + 5 / 3) for t in range(10, 60, 10)], atol=0.2)


def test_no_log_or_earlier_report_is_overwritten(log, recording, capsys):
    before = log.read_bytes(), recording.read_bytes()
    (log.parent / "link").hardlink_to(log)
    for flags in (["--output", "link"], ["--windows", "sine.csv"], ["--output", "run.jsonl"]):
        assert main(["report", str(log), *flags]) == 1
    assert (log.read_bytes(), recording.read_bytes()) == before
    assert main(["report", str(log)]) == main(["report", str(log)]) == 0
    assert capsys.readouterr().out.split() == ["sine-report.html", "sine-report-2.html"]


def test_a_recording_is_judged_as_shown_by_the_limits_of_the_time(recording, tmp_path):
    output, windows = tmp_path / "r.html", tmp_path / "w.csv"
    assert main(["report", str(recording), "--output", str(output), "--windows", str(windows)]) == 0
    gos = [row for row in rows_of(windows) if row["kind"] == "go"]
    assert [(row["start_s"], row["false_gos"]) for row in gos] == [
        ("10.00", "0"),
        ("40.00", "4"),
        ("46.20", "1"),
    ]
    assert (gos[0]["start_utc"], gos[0]["marks"]) == ("2027-01-15T08:00:10Z", f"'{NASTY} | end")
    page = output.read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;/script&gt;</td><td>GO</td><td>Held" in page
    assert "second</td><td>GO</td><td>EXCEEDED: heave" in page

    assert main(["report", str(recording), "--output", str(output), "--limit", "heave=3"]) == 0
    assert "no record of what was shown" in output.read_text(encoding="utf-8")


def test_operations_side_by_side_are_each_judged_by_their_own_limits_and_light(tmp_path):
    deck, lift = Operation({"heave_m": 2.0}, name="Deck"), Operation({"heave_m": 0.5}, name="Lift")
    marks = [(10, "start", "Deck"), (12, "start", "Lift"), (13, "end", "Deck"), (21, "end", "Lift")]
    entries = [
        {"kind": "settings", "engine": asdict(EngineSettings(deck, also=(lift,)))},
        {"kind": "samples", "rows": [{"time_s": s.time_s, "heave_m": s.heave_m} for s in wave(30)]},
        {"kind": "shown", "time_s": 5, "state": "go", "also": ["no_go"]},
        *({"kind": "mark", "time_s": t, "mark": kind, "text": text} for t, kind, text in marks),
    ]
    path, output = recorded(tmp_path, entries), tmp_path / "r.html"
    assert main(["report", str(path), "--output", str(output)]) == 0
    page = output.read_text(encoding="utf-8").replace("</td><td>", "|").replace("\N{NO-BREAK SPACE}", " ")
    assert "3 s|Deck|GO|Held|heave 0.81 m" in page
    assert "9 s|Lift|NO GO|EXCEEDED: heave|heave 1.00 m" in page


def test_a_lift_whose_set_down_passed_its_limit_is_not_said_to_have_held():
    samples = [each._replace(heave_m=0.0, roll_deg=3 * each.heave_m, pitch_deg=0.0) for each in wave(30)]
    lift = Operation({"heave_m": 0.5}, point_m=(0, 2, 0), set_down_m=(0, 20, 0))
    extent = review(Subject("lift", Record(samples), EngineSettings(lift))).extent(2, 28)
    assert extent.broken == ("heave_m",)
    assert extent.peaks["heave_m"] == pytest.approx(20 * math.sin(math.radians(3)), abs=0.002)


def test_an_operation_in_a_gap_is_not_said_to_have_held():
    samples = [sample for sample in wave(60) if not 20 < sample.time_s < 40]
    found = review(Subject("gap", Record(samples), limited(2.0)))
    assert [found.extent(*span).whole for span in ((5, 15), (15, 25), (25, 30), (35, 45))] == [1, 0, 0, 0]


def test_a_gap_of_weeks_costs_no_more_than_its_first_minutes():
    samples = [s._replace(time_s=s.time_s + 20 * 86400 * (s.time_s > 20)) for s in wave(40)]
    subject = Subject("gap", Record(samples), limited(2.0))
    found = review(subject)
    # A decision for every second of the gap would be 1.7 million.
    assert len(found.timeline.time_s) < 200
    assert len(found.chapters[0].trace.time_s) < 2000
    assert sum(end_s - start_s for start_s, end_s in found.spans(State.NO_DATA)) == pytest.approx(
        20 * 86400, abs=5
    )
    assert len(Page(subject, found).html()) < 200_000


def test_a_single_sample_gets_a_report():
    subject = Subject("one", Record(wave(0)), limited(1.0))
    assert "too short" in Page(subject, review(subject)).html()


@pytest.mark.parametrize("text", ["=A1", " +1", "-1", "@SUM(A1)", "\t=1", "a;=1"])
def test_a_users_text_never_becomes_a_spreadsheet_formula(text):
    assert not any(cell.strip().startswith(tuple("=+-@")) for cell in as_text(text).split(";"))


def test_truth_loses_a_lone_spike_but_keeps_a_lasting_jump():
    samples = [s._replace(heave_m=s.heave_m + 5 * (s.time_s == 30 or s.time_s >= 50)) for s in wave(60)]
    tape = Tape()
    for sample in tape.tap(samples):
        if sample.time_s == 30:
            tape.recent(0.2, 0.0)
    tape.recent(0.2, math.inf)
    time_s, motion = tape.whole()
    np.testing.assert_allclose(motion[:, 0], [heave(t) + 5 * (t >= 50) for t in time_s], atol=0.01)
    assert len(time_s) == len(samples)


def test_the_menu_writes_a_replay_s_report_and_spares_its_log(qapp, log):
    from PySide6.QtWidgets import QWidget

    from app.console.menus.report import ReportActions
    from app.console.station.station import Station
    from app.watch.orders import Orders
    from app.watch.watch import Watch

    station, window, said = Station(Watch(Orders(limited(0.5)))), QWidget(), []
    station.notify = said.append
    reports = ReportActions(station, window)
    reports.actions()[0].trigger()
    station.replay("a <b>", Record(wave(60)), 0.0, 1.0, playing=False)
    for target in (log, log.with_name("r.html")):
        reports.start(target)
        deadline = time.monotonic() + 60
        while reports.running and time.monotonic() < deadline:
            reports.poll()
            time.sleep(0.02)
    station.close()
    assert "no motion" in said[0] and "not overwritten" in said[1] and said[2].startswith("Saved")
    assert "a &lt;b&gt;" in log.with_name("r.html").read_text(encoding="utf-8")


def test_crews_come_first_among_the_figures():
    # |sin| > 0.9 for 2.9 s in every 10, so a 3 s window from 6 of every 10 seconds meets it.
    subject = Subject("sine", Record(wave(403)), limited(0.9))
    page = Page(subject, review(subject)).html()
    assert "<td>blind</td><td>59.4 %</td><td>100 %</td><td>0 s</td><td>1.00</td>" in page
    assert page.index("A crew that starts") < page.index("of the time was quiet")
