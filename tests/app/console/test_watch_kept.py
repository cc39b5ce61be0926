"""What the operator does in the window costs the live watch nothing, unless the window has asked."""

import pytest
from PySide6.QtCore import Qt

from app.storage.error_log import UNCAUGHT
from core.types.snapshot import State
from tests.app.console.driving import (
    GREEN_GONE_MS,
    HISTORY_S,
    WIDE,
    connect,
    drop,
    free_udp,
    history_s,
    saved,
    shows,
    turn_green,
)


@pytest.fixture
def run(qtbot, window, udp):
    return turn_green(qtbot, window, udp)


@pytest.fixture
def replaying(qtbot, window, run, log):
    drop(window, log)
    qtbot.waitUntil(window.replay_bar.isVisible)
    window.replay_bar.play_button.click()


def goes_on_green(qtbot, window):
    """A new warm-up would take three minutes, and count its time from zero."""
    before_s = max(history_s(window), HISTORY_S)
    qtbot.waitUntil(lambda: history_s(window) > before_s + 0.3, timeout=15_000)
    qtbot.waitUntil(lambda: window.station.watch.frame().decision.state is State.GO, timeout=15_000)


def strip_shows(qtbot, window, state, timeout_ms=15_000):
    strip = window.live_strip
    qtbot.waitUntil(lambda: strip.isVisible() and strip.lights[0].state is state, timeout=timeout_ms)


def test_a_replay_opens_beside_the_watch_and_one_press_goes_back(qtbot, window, replaying):
    strip_shows(qtbot, window, State.GO)
    assert "REPLAY" in window.live.banner.text() and window.live.status.state is not State.GO
    assert window.question.isHidden()
    goes_on_green(qtbot, window)
    window.live_strip.button.click()
    assert window.live_strip.isHidden() and window.live.banner.isHidden() and window.replay_bar.isHidden()
    assert history_s(window) > HISTORY_S
    shows(qtbot, window, State.GO)


def test_the_strip_goes_dark_with_the_sensor_though_the_replay_is_green(qtbot, window, udp, replaying):
    window.replay_bar.seek_requested.emit(200.0)
    shows(qtbot, window, State.GO)
    strip_shows(qtbot, window, State.GO)
    udp.stop()
    strip_shows(qtbot, window, State.NO_DATA, GREEN_GONE_MS)
    assert "silent" in window.live_strip.names[0].text() and window.live.status.state is State.GO


def test_limits_set_in_a_replay_are_neither_live_nor_saved(qtbot, window, replaying):
    before = saved(window)
    window.live.editor.limits["heave_m"].setValue(0.01)
    assert window.station.settings.operation.limits["heave_m"] == 0.01
    goes_on_green(qtbot, window)
    window.live_strip.button.click()
    assert window.live.editor.operation == window.station.watch.frame().snapshot.operation == WIDE.operation
    assert saved(window) == before


def test_an_error_in_a_replay_leaves_the_live_light_on(qtbot, window, replaying):
    window.replay_bar.seek_requested.emit(200.0)
    shows(qtbot, window, State.GO)
    UNCAUGHT.error("An error", exc_info=KeyError("lost"))
    shows(qtbot, window, State.NO_DATA, "unexpected")
    assert "KeyError" in window.alarm_bar.text()
    strip_shows(qtbot, window, State.GO)

    replay = window.station.session
    replay.playback.player.seek = lambda *_: 1 / 0
    window.replay_bar.seek_requested.emit(100.0)
    shows(qtbot, window, State.NO_DATA, "The replay has stopped")
    goes_on_green(qtbot, window)
    window.live_strip.button.click()
    shows(qtbot, window, State.GO)
    assert window.alarm_bar.isHidden()


def test_recording_settings_a_trim_and_connecting_again_keep_the_history(qtbot, window, udp, run, tmp_path):
    hardware, folder = window.hardware, tmp_path / "elsewhere"
    for change in (
        lambda: hardware.recording.changed.emit("keep_days", 3),
        lambda: hardware.recording.changed.emit("folder", str(folder)),
        lambda: hardware.mounting.angles[0].setValue(0.5),
        lambda: connect(window, udp.source),
    ):
        change()
        assert window.question.isHidden()
        goes_on_green(qtbot, window)
    kept = saved(window)
    assert (kept.recording.keep_days, kept.recording.folder) == (3, str(folder))
    assert kept.mounting.angles_deg == run.prediction.published.mounting.angles_deg == (0.5, 0, 0)
    qtbot.waitUntil(lambda: (path := run.recording_path()) is not None and path.parent == folder)
    qtbot.waitUntil(lambda: "Resumed after a gap" in window.news.text())
    connect(window, free_udp())
    window.question.confirm_button.click()
    window.refresh()
    assert window.station.watch.run is not run and "Resumed" not in window.news.text()


def test_what_costs_a_warm_up_is_asked_first_and_cancel_changes_nothing(qtbot, window, udp, run):
    watch, roll = window.station.watch, window.hardware.mounting.switches["roll"]
    window.marks.toggle()
    before = saved(window), watch.mounting, run.acquisition, watch.orders.running
    for change in (
        roll.click,
        lambda: connect(window, free_udp()),
        window.hardware.disconnect_requested.emit,
    ):
        change()
        assert window.question.isVisible()
        assert "warm-up" in window.question.text() and "operation" in window.question.text()
        window.question.dismiss_button.click()
        assert window.question.isHidden() and not roll.isChecked()
        assert (saved(window), watch.mounting, watch.run.acquisition, watch.orders.running) == before
        goes_on_green(qtbot, window)

    roll.click()
    window.question.confirm_button.click()
    assert saved(window).mounting.invert == ("roll",)
    assert window.live.status.state is not State.GO
    qtbot.waitUntil(lambda: 0 < history_s(window) < 30)


def test_a_limit_typed_without_enter_withholds_go(qtbot, window, run):
    box = window.live.editor.limits["heave_m"]
    for key, limit_m in ((Qt.Key.Key_Escape, 4.0), (Qt.Key.Key_Return, 5.0)):
        box.selectAll()
        qtbot.keyClicks(box, "5")
        window.refresh()
        assert window.live.status.state is State.NO_GO and "Enter" in window.live.status.readout.reason
        assert window.station.watch.frame().decision.state is State.NO_GO
        qtbot.keyClick(box, key)
        shows(qtbot, window, State.GO)
        assert window.station.settings.operation.limits["heave_m"] == box.value() == limit_m
