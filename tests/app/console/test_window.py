"""The real window, driven through real ports and files."""

import socket
import threading
import time
from dataclasses import replace

import pytest

from app.inputs.loaded_log import load_record
from app.inputs.reading import ReadOptions
from core.types.samples import Sample
from core.types.snapshot import State
from hardware.links.sources import parse_source
from hardware.telegrams.encode import ENCODERS
from tests.app.console.driving import GREEN_GONE_MS, SAMPLES, WIDE, connect, drop, saved, shows, turn_green
from widgets.dialogs.import_dialog import ImportDialog


@pytest.mark.parametrize("link", ["terminal", "udp"])
def test_silence_takes_green_away_and_closing_ends_the_threads(qtbot, window, request, link):
    sensor = request.getfixturevalue(link)
    run = turn_green(qtbot, window, sensor)
    assert window.live.banner.isHidden()
    sensor.stop()
    shows(qtbot, window, State.NO_DATA, "The sensor is silent", GREEN_GONE_MS)
    assert saved(window).sensor == sensor.source
    workers = run.workers
    window.close()
    assert [worker.isFinished() for worker in workers] == [True] * 3


def test_a_dead_prediction_thread_takes_green_away(qtbot, window, udp):
    turn_green(qtbot, window, udp).prediction.past.engine.push = lambda _sample: 1 / 0
    shows(qtbot, window, State.NO_DATA, timeout_ms=GREEN_GONE_MS)
    qtbot.waitUntil(lambda: "Prediction failed: ZeroDivisionError" in window.condition.text())


def test_a_hung_prediction_shows_no_green_for_other_limits_or_old_samples(qtbot, window, udp):
    hung, release = threading.Event(), threading.Event()
    engine = turn_green(qtbot, window, udp).prediction.past.engine
    engine.push = lambda _sample: (hung.set(), release.wait(10))
    qtbot.waitUntil(hung.is_set)
    window.station.set_operation(replace(WIDE.operation, window_s=11.0))
    window.refresh()
    assert window.live.status.state is not State.GO
    shows(qtbot, window, State.NO_DATA, timeout_ms=GREEN_GONE_MS)
    release.set()


def test_a_backlog_takes_green_away_though_snapshots_keep_coming(qtbot, window, udp):
    engine = turn_green(qtbot, window, udp).prediction.past.engine
    push = engine.push
    engine.push = lambda sample: (time.sleep(0.6), push(sample))
    shows(qtbot, window, State.NO_DATA, "The forecast is stale", 4000)


def test_a_busy_port_is_named_and_the_simulator_stays_off(qtbot, window):
    with socket.socket(type=socket.SOCK_DGRAM) as owner:
        owner.bind(("127.0.0.1", 0))
        connect(window, f"udp://127.0.0.1:{owner.getsockname()[1]}")
        qtbot.waitUntil(lambda: "busy" in window.condition.text())
        assert window.live.status.state is State.NO_DATA
        assert window.live.banner.isHidden()
    qtbot.waitUntil(lambda: window.station.session.link().connected)


def test_a_wrong_baud_rate_is_named(qtbot, window, terminal):
    source, write = terminal.source, terminal.write
    connect(window, source)

    def named():
        write(b"\xf8\x80\x00\xfe")
        return "baud rate (now 9600)" in window.condition.text()

    qtbot.waitUntil(named, timeout=8000)


def test_the_simulator_is_labelled_and_outlasts_an_unreadable_file(qtbot, window, tmp_path):
    window.station.open(parse_source("sim"), start_s=200.0)
    session = window.station.session
    (tmp_path / "empty.log").touch()
    drop(window, tmp_path / "empty.log")
    qtbot.waitUntil(lambda: "empty.log: the file is empty" in window.notice.text())
    shows(qtbot, window, State.GO)
    assert window.station.session is session
    assert window.live.banner.text().startswith("SIMULATION")


def test_a_dropped_log_plays_pauses_seeks_and_ends(qtbot, window, log):
    bar = window.replay_bar
    drop(window, log)
    qtbot.waitUntil(lambda: bar.overview.position_s > 0)
    assert window.live.banner.text().startswith("REPLAY")
    bar.play_button.click()
    bar.seek_requested.emit(300.0)
    shows(qtbot, window, State.GO)
    assert window.live.banner.text().startswith("PAUSED")
    assert bar.overview.position_s == 300.0

    window.live.editor.limits["heave_m"].setValue(0.01)
    qtbot.waitUntil(lambda: window.station.session.frame().snapshot.operation.limits["heave_m"] == 0.01)
    assert window.station.session.frame().decision.state is State.NO_GO

    bar.speed_changed.emit(100.0)
    bar.play_button.click()
    qtbot.waitUntil(lambda: "ENDED" in window.live.banner.text(), timeout=15_000)
    assert window.live.status.state is State.NO_DATA
    bar.play_button.click()
    assert window.station.session.time_s < 300


def test_the_mounting_is_saved_for_the_sensor_and_spares_logs(qtbot, window, udp, log):
    source, write = udp.source, udp.write
    connect(window, source)
    window.show_tab("hardware")
    card = window.hardware.mounting

    def shown(words):
        write(ENCODERS["psxn"](Sample(time.monotonic(), 0.1, 2.0, 0.0)))
        return words in card.picture.accessibleDescription()

    qtbot.waitUntil(lambda: shown("starboard down 2.0°"))
    card.switches["roll"].click()
    qtbot.waitUntil(lambda: shown("port down 2.0°"))
    assert saved(window).mounting.invert == ("roll",)
    drop(window, log)
    qtbot.waitUntil(window.replay_bar.isVisible)
    assert next(iter(window.station.session.record)).roll_deg == pytest.approx(SAMPLES[0].roll_deg)


def test_a_recording_shows_its_marks_and_limits_and_saves_neither(qtbot, window, udp):
    run = turn_green(qtbot, window, udp)
    qtbot.waitUntil(lambda: "Recording" in window.recording_sign.text())
    window.file_menu.mark_action.trigger()
    path = run.recording_path()
    udp.stop()
    window.hardware.disconnect_requested.emit()
    window.question.confirm_button.click()
    qtbot.waitUntil(lambda: bool(load_record([path], ReadOptions()).events.marks))
    editor = window.live.editor
    editor.limits["heave_m"].setValue(0.5)
    before = saved(window)
    drop(window, path)
    qtbot.waitUntil(lambda: editor.operation == WIDE.operation)
    assert [text for _, text in window.replay_bar.overview.marks] == ["Mark 1"]
    assert window.recording_sign.text() == ""
    editor.limits["roll_deg"].setValue(20.0)
    assert window.station.settings.operation.limits == {"heave_m": 4.0, "roll_deg": 20.0}
    connect(window, udp.source)
    window.refresh()
    assert editor.operation.limits == {"heave_m": 0.5, "roll_deg": 12.0}
    assert window.station.watch.orders.settings.operation == editor.operation
    assert saved(window) == before


def test_a_folder_that_cannot_be_written_is_named_on_the_live_tab(qtbot, window, udp, log):
    connect(window, udp.source)
    window.hardware.recording.changed.emit("folder", str(log))
    udp.start()
    qtbot.waitUntil(lambda: "Not recording" in window.condition.text())
    assert window.recording_sign.text() == ""
    window.hardware.recording.switch.click()
    window.file_menu.mark_action.trigger()
    qtbot.waitUntil(lambda: window.condition.text() == "")
    assert "No mark was made" in window.notice.text()
    assert not saved(window).recording.enabled


def test_dropped_files_are_one_trial(qtbot, window, tmp_path):
    for start in (0, 10):
        rows = "".join(f"{start + second},0.{second}\n" for second in range(10))
        (tmp_path / f"{start}.csv").write_text(f"time_s,heave_m\n{rows}")
    drop(window, tmp_path / "10.csv", tmp_path / "0.csv")
    qtbot.waitUntil(window.replay_bar.isVisible)
    assert window.station.session.record.duration_s == 19


def choose(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def asked(qtbot, window, path):
    drop(window, path)
    qtbot.waitUntil(lambda: window.findChild(ImportDialog) is not None)
    dialog = window.findChild(ImportDialog)
    assert not dialog.ok_button.isEnabled()
    return dialog


def test_a_table_without_units_opens_through_the_dialog(qtbot, window, shared_data):
    dialog = asked(qtbot, window, shared_data / "logs" / "gunnerus-export.csv")
    choose(dialog.unit_boxes["heave"], "cm")
    choose(dialog.sign_boxes["heave"], "Down")
    qtbot.waitUntil(dialog.ok_button.isEnabled)
    dialog.ok_button.click()
    qtbot.waitUntil(window.replay_bar.isVisible)
    assert next(iter(window.station.session.record)).heave_m == pytest.approx(-0.22)


def test_telegrams_without_time_open_once_the_rate_is_given(qtbot, window, tmp_path):
    (tmp_path / "bare.log").write_bytes(b"".join(map(ENCODERS["tss1"], SAMPLES[:101])))
    dialog = asked(qtbot, window, tmp_path / "bare.log")
    dialog.rate_box.setValue(5)
    qtbot.waitUntil(dialog.ok_button.isEnabled)
    dialog.ok_button.click()
    qtbot.waitUntil(window.replay_bar.isVisible)
    assert window.station.session.record.duration_s == pytest.approx(20)


def test_many_bars_do_not_push_the_window_off_a_small_screen(qtbot, window):
    window.resize(1358, 728)
    window.notice.show_notice("Something has happened")
    window.news.show_notice("Resumed after a gap of 5 s.")
    window.question.ask("This costs a warm-up.", "Change it", lambda: None)
    qtbot.wait(50)
    assert window.height() == 728
