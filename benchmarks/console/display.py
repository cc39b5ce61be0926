"""Drawing speed: the real window at 1920x1080 under Xvfb, with 100 Hz over UDP and three lights.

The lights are a helideck's, a boat launch's and a crane's. Every predictor is overlaid, and recording is on.
A frame counts once it has been painted and handed to the X server. A sample's delay runs from when it was due
to be sent to the first such frame that shows it. A stall is the gap between ticks of a 5 ms timer.
"""

import itertools
import os
import socket
import subprocess
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from scipy.interpolate import CubicSpline

from app.console.application import favour_drawing, start_qt
from app.console.station.station import Station
from app.console.window import MainWindow
from app.inputs.simulator import default_samples
from app.storage.profiles import load_profile
from app.watch.orders import Orders
from app.watch.watch import Watch
from benchmarks.common import table
from core.engine import EngineSettings
from core.predictors import PREDICTORS
from core.types.profile import helideck_profile
from core.types.samples import Sample
from hardware.files.recording import RecordingSettings
from hardware.links.sources import parse_source
from hardware.telegrams.encode import ENCODERS

RATE_HZ = 100
HISTORY_S, FILL_S, SETTLE_S, MEASURE_S = 200, 4.0, 6.0, 10.0
CATCH_UP_S = 40
TABS = ("live", "helideck", "crane")
_SELF = [sys.executable, "-m", "benchmarks.console.display"]


def send(port):
    """The history fast, then real time. Prints when the history will end, on the monotonic clock."""
    lasts_s = HISTORY_S + SETTLE_S + len(TABS) * (MEASURE_S + 1) + 2 * CATCH_UP_S
    coarse = list(itertools.takewhile(lambda sample: sample.time_s <= lasts_s + 1, default_samples()))
    fine = CubicSpline([sample.time_s for sample in coarse], [sample[1:4] for sample in coarse])
    times_s = np.arange(round(lasts_s * RATE_HZ)) / RATE_HZ
    data = [ENCODERS["psxn"](Sample(*row)) for row in np.c_[times_s, fine(times_s)].tolist()]
    live_at = time.monotonic() + FILL_S
    print(live_at, flush=True)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        index = 0
        while index < len(data):
            ahead_s = times_s[index] - HISTORY_S
            count = 50 if ahead_s < 0 else 1
            time.sleep(
                max(0, live_at + ahead_s * (FILL_S / HISTORY_S if ahead_s < 0 else 1) - time.monotonic())
            )
            link.sendto(b"".join(data[index : index + count]), ("127.0.0.1", port))
            index += count


class TimedWindow(MainWindow):
    def __init__(self, station):
        self.painted, self._unpainted = [], None
        super().__init__(station)

    def _draw(self):
        self._unpainted = super()._draw()
        return self._unpainted

    def event(self, event):
        handled = super().event(event)
        if event.type() == QEvent.Type.UpdateRequest and self._unpainted:
            self.painted.append((time.monotonic(), self._unpainted))
            self._unpainted = None
        return handled


def spin(duration_s):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * duration_s), loop.quit)
    loop.exec()


def measure(window, live_at):
    ticks, timer = [], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    window.painted.clear()
    began, cpu_s, drawing_s = time.monotonic(), time.process_time(), time.thread_time()
    timer.start()
    spin(MEASURE_S)
    timer.stop()
    lasted_s = time.monotonic() - began
    cores = (time.process_time() - cpu_s) / lasted_s, (time.thread_time() - drawing_s) / lasted_s
    frames = [frame for _, frame in window.painted]
    forecasting = np.mean([frame.decision.p_quiet is not None for frame in frames])
    if window.drawing_error or not forecasting:
        raise RuntimeError(window.drawing_error or f"no forecast was drawn: {frames[-1].decision}")
    painted_at = np.array([at for at, _ in window.painted])
    newest_s = np.array([frame.snapshot.past.time_s[-1] for frame in frames])
    samples_s = np.arange(round(newest_s[0] * RATE_HZ) + 1, round(newest_s[-1] * RATE_HZ)) / RATE_HZ
    shown_at = painted_at[np.searchsorted(newest_s, samples_s - 1e-6)]
    delays_ms = 1000 * (shown_at - (live_at + samples_s - HISTORY_S))
    times_ms = (1000 * np.diff(ticks).max(), np.median(delays_ms), delays_ms.max())
    return [
        f"{len(frames) / lasted_s:.1f}",
        *map(round, times_ms),
        *(f"{share:.2f}" for share in (*cores, forecasting)),
    ]


def draw():
    start_qt(offscreen=False)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    operation = helideck_profile("1semi", "a", False, point_m=(40.0, 0.0, 12.0)).operation
    others = tuple(load_profile(name).operation for name in ("boat-launch", "crane"))
    orders = Orders(EngineSettings(operation, overlays=tuple(PREDICTORS), also=others))
    station = Station(Watch(orders, recording=RecordingSettings(folder=os.environ["XDG_DATA_HOME"])))
    window, rows = TimedWindow(station), []
    window.setGeometry(0, 0, 1920, 1080)
    window.show()
    favour_drawing()
    station.open(parse_source(f"udp://127.0.0.1:{port}"))
    with subprocess.Popen([*_SELF, "send", str(port)], stdout=subprocess.PIPE) as sender:
        try:
            live_at = float(sender.stdout.readline())
            spin(FILL_S)
            for _ in range(CATCH_UP_S):
                if station.session.newest_s() < HISTORY_S + time.monotonic() - live_at - 0.3:
                    spin(1)
            spin(SETTLE_S)
            for tab in TABS:
                window.show_tab(tab)
                spin(1)
                rows.append([tab.title(), *measure(window, live_at)])
        finally:
            sender.terminate()
            window.close()
    header = ["View", "frames a second", "longest stall ms", "median delay ms", "longest delay ms"]
    return table(
        [*header, "cores", "of which drawing", "frames with a forecast"],
        [["Target", 30, 50, "", 100, "0.50", "", "1.00"], *rows],
    )


def run():
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24"]
    with tempfile.TemporaryDirectory() as folder:
        settings = {"QT_QPA_PLATFORM": "xcb", "OPENBLAS_NUM_THREADS": "1", "XDG_DATA_HOME": folder}
        return subprocess.check_output(
            [*screen, *_SELF, "draw"], env=os.environ | settings, text=True
        ).strip()


if __name__ == "__main__":
    if sys.argv[1:2] == ["send"]:
        send(int(sys.argv[2]))
    else:
        print(draw() if sys.argv[1:] == ["draw"] else run())
