"""A day's log at 10 Hz in the real window, at 1920x1080 under Xvfb: opening, zooming, panning and seeking.

A frame is a turn of the wheel or a step of a pan, painted and handed to the X server while the survey runs.
Each figure is given by the clock, and in CPU time, which is about what an idle computer would take.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.console.application import favour_drawing, start_qt
from app.console.station.station import Station
from app.console.window import MainWindow
from app.watch.orders import Orders
from app.watch.watch import Watch
from benchmarks.common import table
from core.engine import EngineSettings

DAY_S, RATE_HZ, SEEKS, SURVEYED_S = 86400, 10, 8, 3600


def write_day(path):
    """Gaussian motion with a peak near 9 s, on a Unix clock."""
    count, random = DAY_S * RATE_HZ, np.random.default_rng(0)
    shape = np.exp(-(((np.fft.rfftfreq(count, 1 / RATE_HZ) - 0.11) / 0.03) ** 2))
    motion = np.fft.irfft(np.fft.rfft(random.normal(size=(3, count))) * shape)
    motion *= np.array([[0.45], [1.2], [0.8]]) / motion.std(axis=1, keepdims=True)
    rows = np.c_[1.7e9 + np.arange(count) / RATE_HZ, motion.T]
    np.savetxt(path, rows, "%.3f", ",", header="time_s,heave_m,roll_deg,pitch_deg", comments="")


def wait_until(done):
    while not done():
        QTest.qWait(10)
        time.sleep(0.01)  # qWait keeps the interpreter's lock


def timed(work):
    """Seconds by the clock and of this process's CPU time."""
    began = np.array([time.monotonic(), time.process_time()])
    work()
    return [time.monotonic(), time.process_time()] - began


def zoom(chart):
    """From the whole day down to single samples and back. Gives the number of frames."""
    port, frames = chart.plots.viewport(), 0
    at, idle = QPointF(port.width() / 2, 100), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    for turn, goes_on in ((60, lambda s: s > 2), (-60, lambda s: s < chart.duration_s - 1e-6)):
        while goes_on(chart.span_s[1] - chart.span_s[0]):
            where = at, port.mapToGlobal(at), QPoint(), QPoint(0, turn)
            QApplication.sendEvent(port, QWheelEvent(*where, *idle, Qt.ScrollPhase.NoScrollPhase, False))
            frames += paint()
    return frames


def pan(chart, length_s):
    chart.show_span(20_000, 20_000 + length_s)
    for _ in range(60):
        chart.lanes[0].box.translateBy(x=length_s / 100)
        paint()
    return 60


def paint():
    for _ in range(2):  # the scene asks for its repaint in the first pass
        QApplication.processEvents()
    return 1


def frame_row(name, move):
    frames = []
    took_s = timed(lambda: frames.append(move()))
    return [f"{name}, frames a second", *(f"{frames[0] / each:.0f}" for each in took_s)]


def seek_rows(window, from_s, until_s, where):
    session, motion_s, forecast_s = window.station.session, [], []
    session.play(False)
    for time_s in np.random.default_rng(1).uniform(from_s, until_s, SEEKS):
        motion_s.append(timed(lambda at_s=time_s: (session.seek(at_s), window.refresh(), paint())))
        forecast_s.append(motion_s[-1] + timed(lambda: wait_until(lambda: not session.seeking)))
    return [
        [
            f"Slowest of {SEEKS} seeks {where}, to the {what}, s",
            *(f"{each:.2f}" for each in np.max(took_s, axis=0)),
        ]
        for what, took_s in (("motion", motion_s), ("forecast", forecast_s))
    ]


def survey_row(survey, began):
    survey.stop()
    wait_until(survey.isFinished)
    took_s = time.monotonic() - began, os.times().children_user + os.times().children_system
    return ["The light of each hour, s", *(f"{3600 * each / survey.reached_s:.0f}" for each in took_s)]


def draw(path):
    start_qt(offscreen=False)
    window = MainWindow(Station(Watch(Orders(EngineSettings()))))
    window.setGeometry(0, 0, 1920, 1080)
    window.show()
    favour_drawing()
    try:
        took_s = timed(lambda: (window.open_logs([path]), wait_until(window.replay_bar.isVisible), paint()))
        rows, session = (
            [["Open to the overview, s", *(f"{each:.1f}" for each in took_s)]],
            window.station.session,
        )
        began = time.monotonic()
        session.play(False)
        window.show_tab("explore")
        wait_until(lambda: session.survey.reached_s >= SURVEYED_S)
        chart = window.replay_controls.explorer.chart
        rows.append(frame_row("Zoom, day to samples and back", lambda: zoom(chart)))
        for name, length_s in (("12 hours", 43_200), ("an hour", 3600), ("a minute", 60)):
            rows.append(frame_row(f"Pan {name}", lambda length_s=length_s: pan(chart, length_s)))
        window.show_tab("live")
        rows += seek_rows(window, 300, session.survey.reached_s, "within the ribbon")
        rows += seek_rows(window, DAY_S * 0.75, DAY_S, "far beyond it")
        rows.append(survey_row(session.survey, began))
        if window.drawing_error:
            raise RuntimeError(window.drawing_error)
    finally:
        window.close()
    return table(["", "by the clock", "in CPU time"], rows)


def run():
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24"]
    with tempfile.TemporaryDirectory() as folder:
        write_day(path := Path(folder) / "day.csv")
        settings = {"QT_QPA_PLATFORM": "xcb", "OPENBLAS_NUM_THREADS": "1", "DECKCAST_HOME": folder}
        command = [*screen, sys.executable, "-m", "benchmarks.console.long_replay", "draw", str(path)]
        return subprocess.check_output(command, env=os.environ | settings, text=True).strip()


if __name__ == "__main__":
    print(draw(Path(sys.argv[2])) if sys.argv[1:2] == ["draw"] else run())
