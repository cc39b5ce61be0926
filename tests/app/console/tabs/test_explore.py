import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from app.console.tabs.explore.channels import Catalogue
from app.inputs.loaded_log import Record
from app.inputs.recording_events import Mark
from core.engine import EngineSettings
from core.types.operation import Operation
from core.types.samples import Sample
from core.types.snapshot import State
from tests.app.console.driving import drop, settle

START = 1553644200.0  # 2019-03-26 23:50:00 UTC


def sine(time_s):
    return float(np.sin(2 * np.pi * time_s / 8) * (1 + (100 < time_s < 104)))


@pytest.fixture
def window(console):
    return console(EngineSettings(Operation({"heave_m": 1.5}, window_s=10.0)))


def test_an_engineer_finds_selects_and_exports_a_stretch(window, qtbot, tmp_path):
    tabs = window.tabs
    assert not tabs.isTabVisible(tabs.indexOf(tabs.explore))
    record = Record(Sample(n / 4, sine(n / 4), heading_deg=(359 + n % 3) % 360.0) for n in range(640))
    record.origin_utc_s, record.events.marks = (
        START,
        [Mark(10.0, "start", "Lift 7"), Mark(20.0, "note", "Hook on")],
    )
    window.show_tab("explore")
    window.station.replay("trial", record, 0.0, 1.0)
    window.refresh()
    explorer, session = window.replay_controls.explorer, window.station.session
    view, chart = explorer.view, explorer.chart

    view.largest_menu.actions()[0].trigger()
    window.refresh()
    assert (session.time_s, session.playing) == (102.0, False)
    assert chart.readout.text() == "0:01:42.00  ·  2019-03-26 23:51:42.00 UTC"
    assert chart.lanes[0].heading.toPlainText() == "Heave  −2.000 m"
    for time_s, words in (
        (20.0, "Mark 2 of 2: Hook on"),
        (10.0, "Mark 1 of 2: the start of Lift 7"),
    ):
        explorer.step("mark", -1)
        window.refresh()
        assert (session.time_s, view.status.text()) == (time_s, words)
    qtbot.waitUntil(session.survey.isFinished, timeout=60_000)
    window.refresh()
    explorer.step("quiet window", 1)
    assert session.time_s == 103.0  # 2 sin(2πt/8) is back within 1.5 from 102.92 s
    qtbot.keyClicks(view.time_box, "23:51 UTC\r")
    assert session.time_s == 60.0

    view.channel_menu.actions()[1].trigger()
    chart.show_span(16.0, 79.9)
    view.select_button.click()
    window.refresh()
    qtbot.waitUntil(lambda: bool(explorer.selection.summarising.summaries))
    (_, heave), (_, heading) = explorer.selection.summarising.summaries
    assert (heave.sigma, heave.spectral.tp_s) == pytest.approx((0.5**0.5, 8.0), rel=0.01)
    assert heading.highest - heading.lowest == 2

    lane = chart.lanes[0]
    lane.box.resize(600, 45)  # as one of eight on a small screen
    lane.show_span(16.0, 79.9)
    low, high = lane.box.viewRange()[1]
    assert 12 <= lane.getAxis("left").tickValues(low, high, 45)[0][0] * 45 / (high - low) <= 24

    table, picture = tmp_path / "part.csv", tmp_path / "chart.png"
    explorer.export(table)
    explorer.save_picture(picture)
    settle(window)
    rows = np.loadtxt(table, delimiter=",", skiprows=1)
    np.testing.assert_allclose(rows[:, :2], [[t, sine(t)] for t in np.arange(16, 80, 0.25)], atol=1e-6)
    assert QImage(str(picture)).width() > chart.width()
    chart.select((0.0, 5.0))
    explorer.export(table)
    settle(window)
    assert "is not overwritten" in window.notice.text() and len(table.read_text().splitlines()) == 257

    for _ in range(6):
        qtbot.keyClick(chart, Qt.Key.Key_Plus)
    assert chart.lanes[0].dots.isVisible()
    window.back_to_live()
    assert tabs.currentWidget() is window.live and not tabs.isTabVisible(tabs.indexOf(tabs.explore))


def test_a_seek_shows_the_motion_at_once_and_no_light(window, qtbot, log):
    drop(window, log)
    qtbot.waitUntil(window.replay_bar.isVisible)
    session = window.station.session
    session.seek(390.0)
    frame = session.frame()
    assert (frame.decision.state, frame.decision.reason[:7]) == (State.NO_DATA, "Seeking")
    assert frame.snapshot.past.time_s[[0, -1]] == pytest.approx([270, 390], abs=0.3)


def test_a_lift_has_a_lane_for_its_set_down():
    record = Record(Sample(n / 4, 0.0, 3.0, 0.0) for n in range(40))
    lift = Operation({"heave_m": 0.5}, point_m=(0, 2, 0), set_down_m=(0, 20, 0))
    lane = next(each for each in Catalogue(record).channels(lift) if each.name == "Heave at the set-down")
    assert lane.limit == 0.5 and lane.series().values == pytest.approx(-20 * math.sin(math.radians(3)))
