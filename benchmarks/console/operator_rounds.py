"""The operator's side of the endurance voyage: works the real window, and notes what it shows."""

import logging
import os
import shutil
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer

from app.console import window as console_window
from app.console.application import favour_drawing, main_window, start_qt
from app.console.station.station import Station
from app.console.tabs import sea_state
from app.storage.profiles import load_profile
from app.storage.vessels import find_vessel
from app.watch.orders import Orders
from app.watch.watch import Watch
from app.watch.worker import wait_for_stopped
from benchmarks.common import resident_mb
from benchmarks.console.voyage import GRACE_S, HOUR_S, Pace, PacedFeed, Ship, outage_at, outages
from benchmarks.console.voyage_report import in_use, report
from core.engine import EngineSettings
from core.types.operation import Operation
from core.types.snapshot import State
from hardware.files.recording import RecordingSettings, recorder
from hardware.files.recording.folder import newest_first

TABS = ("live", "helideck", "crane", "seastate", "live", "planner", "hardware")
TAB_S = 300
LONG_SESSION = 0.7
REPLAY_S, BACK_S, RESTART_S = 540, 720, 2340  # into the hour; the short outage falls in the replay
REPLAY_HOURS = 3
DOWN_S, RESUME_S = 10, 50  # together far less than a warm-up
FRAME_MS, SEA_STATE_S = 125, 120.0  # rarer than at sea, or they would take most of the time
HUNG_S = 300.0  # by the wall clock
LIT = (State.GO, State.CLOSING)


class PacedWatch(Watch):
    """A watch whose every connection moves the ship on."""

    def __init__(self, ship):
        super().__init__(Orders(EngineSettings()), recording=RecordingSettings())
        self._ship, self._pace = ship, None

    def end_run(self):
        """Leaves nothing of the sensor but its recording, as the end of the program does."""
        self._end_run()
        if not wait_for_stopped(HUNG_S):
            raise RuntimeError("the watch did not stop")

    def _read(self, run, make_feed):
        if self._pace is None or self._pace.batches is not run.prediction.batches:
            self._pace = Pace(run.prediction.batches)
        super()._read(run, lambda: PacedFeed(self._ship, make_feed(), self._pace))


class Errors(logging.Handler):
    """Counts warnings and errors, and what escapes a slot."""

    def __init__(self):
        super().__init__(logging.WARNING)
        self.count = 0
        logging.basicConfig(handlers=[self, logging.StreamHandler()])
        sys.excepthook = lambda *raised: logging.error("Uncaught", exc_info=raised)

    def emit(self, record):
        self.count += 1


@dataclass
class Recovery:
    was_lit: bool
    frames: int = 0  # drawn during the outage
    lit_frames: int = 0
    back_s: int | None = None  # from its end to the first frame with a forecast


class Operator:
    """The operator, who works the window and notes every frame's light."""

    def __init__(self, ship, window):
        self.ship, self.window, self.station = ship, window, window.station
        self.frames, self.memory_mb, self.green_hours, self.sea_hours = 0, [], set(), set()
        self.recoveries, self._state, self._drawn_s = {}, State.NO_DATA, -1
        self._poll, self.station.poll, self._asked_s = self.station.poll, self._begin_frame, 0
        self._show, window.tabs.show_frame = window.tabs.show_frame, self._show_on_tab
        self._strip, window.live_strip.show_lights = window.live_strip.show_lights, self._show_on_strip
        self.replays, self.resumed, self.longest_s = [], [], 0.0

    def _begin_frame(self):
        self._asked_s = self.ship.time_s
        self._poll()

    def _show_on_tab(self, frame, *more):
        self._show(frame, *more)
        if self.station.aside is None:
            tabs = self.window.tabs
            light = tabs.currentWidget().status if tabs.currentWidget() in tabs.views else tabs.light
            self._note(light.state)

    def _show_on_strip(self, lights):
        """Beside a replay, the ship's light is on the strip."""
        self._strip(lights)
        _, decision, _ = lights[0]
        self._note(decision.state)

    def _note(self, state):
        before_s, now_s = self._asked_s, self.ship.time_s
        self.frames, self._state, self._drawn_s = self.frames + 1, state, before_s
        if (outage := outage_at(now_s)) and before_s >= outage.start_s + GRACE_S:
            self.recoveries[outage].frames += 1
            self.recoveries[outage].lit_frames += self._state in LIT
        elif self.recoveries:
            outage, recovery = next(reversed(self.recoveries.items()))
            awaited = recovery.back_s is None and before_s > outage.start_s + outage.length_s
            # Not the tab's own light: the Helideck and Crane tabs have none without such an operation.
            if awaited and self.station.watch.frame().decision.p_quiet is not None:
                recovery.back_s = now_s - outage.start_s - outage.length_s
        if self._state is State.GO:
            self.green_hours.add(now_s // HOUR_S)
        if self.window.sea_state.latest and self.station.aside is None:
            self.sea_hours.add(now_s // HOUR_S)

    def wait(self, done):
        loop, timer, deadline = QEventLoop(), QTimer(interval=50), time.perf_counter() + HUNG_S

        def look():
            self.memory_mb.append(resident_mb(os.getpid()))
            if done() or time.perf_counter() > deadline:
                loop.quit()

        timer.timeout.connect(look)
        timer.start()
        loop.exec()
        timer.stop()
        if not done():
            raise RuntimeError(f"stuck at {self.ship.time_s} s: {self.station.session.fault()}")

    def sail_to(self, time_s):
        """And draws that moment."""
        self.ship.until_s = time_s
        self.ship.moved_on.set()
        self.wait(lambda: self._drawn_s >= time_s)

    def stand(self, hour, reconnect):
        start_s, tabs = hour * HOUR_S, self.window.tabs
        if hour % 2 == 0:
            name = ("", "helideck-1-b-day", "boat-launch")[hour // 2 % 3]
            profile = load_profile(name) if name else None
            self.station.put(0, profile.operation if profile else Operation())
        starts = {outage.start_s: outage for outage in outages(hour)}
        tab_changes = range(start_s + TAB_S, start_s + HOUR_S + 1, TAB_S)
        events = {}
        if hour % REPLAY_HOURS == 1:
            events |= {start_s + REPLAY_S: self._replay, start_s + BACK_S: self.window.back_to_live}
        if reconnect:
            events |= {start_s + TAB_S: partial(self.station.connect, self.ship.source)}
            events |= {start_s + RESTART_S: self._restart}
        for time_s in sorted({*tab_changes, *starts, *(each + GRACE_S for each in starts), *events}):
            self.sail_to(time_s)
            if time_s in starts:
                self.recoveries[starts[time_s]] = Recovery(self._state in LIT)
            if time_s in tab_changes:
                tabs.show_tab(TABS[time_s // TAB_S % len(TABS)])
            if time_s in events:
                events[time_s]()
            self.longest_s = max(self.longest_s, self.station.home.newest_s())
        if hour % 12 == 0:
            self._analyse()

    def _replay(self):
        """Opens a copy of the last whole hour's recording, seeks on and back, and leaves it playing."""
        station = self.station
        self.window.show_tab("live")
        with tempfile.TemporaryDirectory() as folder:
            path = newest_first(station.watch.run.recorder.folder)[1]
            self.window.open_logs([Path(shutil.copy(path, folder))])
            self.wait(lambda: station.loader is None)
        for time_s in (400, 300):
            station.aside.seek(time_s)
            self.wait(lambda: not station.aside.seeking)
        self.replays.append(station.aside.frame().snapshot is not None and not station.aside.fault())

    def _restart(self):
        """Ends the watch's threads and engine. New ones must go on from the recording, with no warm-up."""
        station, ship = self.station, self.ship
        station.watch.end_run()
        ship.unplug()
        ship.pass_unheard(DOWN_S)
        station.connect(ship.source)
        self.sail_to(ship.time_s + RESUME_S)
        self.resumed.append(station.watch.bulletin().snapshot.decision.p_quiet is not None)

    def _analyse(self):
        """The ship waits, as the analysis would otherwise last for an hour of its time."""
        analyst, tabs = self.window.analyst, self.window.tabs
        tabs.show_tab("analysis")
        self.wait(lambda: analyst.running is None)
        if analyst.error:
            logging.error(analyst.error)
        frames = self.frames
        self.wait(lambda: self.frames > frames + 5)
        tabs.show_tab("live")


def sail(hours):
    errors, ship, rows = Errors(), Ship(hours), []
    sailed_utc_s = time.time()
    time.monotonic, time.time = lambda: float(ship.time_s), lambda: sailed_utc_s + ship.time_s
    recorder.SLOW_S = HOUR_S  # the disk is no faster for the ship's clock
    sea_state.REST_S, console_window.FRAME_MS = SEA_STATE_S, FRAME_MS
    start_qt(offscreen=False)
    station, began = Station(PacedWatch(ship)), time.perf_counter()
    station.choices.set_vessel(*find_vessel("default"))
    with main_window(station) as window:
        window.setGeometry(0, 0, 1920, 1080)
        window.show()
        operator = Operator(ship, window)
        favour_drawing()
        station.connect(ship.source)
        for hour in range(hours):
            operator.stand(hour, reconnect=hour >= round(LONG_SESSION * hours))
            threads, files = (len(os.listdir(f"/proc/self/{name}")) for name in ("task", "fd"))
            memory_mb = np.median(operator.memory_mb, axis=0)[0], *np.max(operator.memory_mb, axis=0)
            rows.append([hour + 1, *map(round, memory_mb), threads, files, operator.frames, *in_use()])
            operator.memory_mb.clear()
            print(*rows[-1], f"after {time.process_time():.0f} s of CPU", file=sys.stderr)
    ship.unplug()
    minutes = f"{time.process_time() / 60:.0f}, {(time.perf_counter() - began) / 60:.0f}"
    return report(operator, rows, errors.count, minutes)
