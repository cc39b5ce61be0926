"""A log, loaded and then played on threads of their own."""

import time
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from app.console.player import Player
from app.console.record import Record
from app.console.session import Frame, Session, no_data
from app.console.worker import Worker
from core.engine import EngineSettings
from core.snapshot import Snapshot
from hardware.logs import read_log

TICK_S = 0.03
STALLED_S = 1.2
BETWEEN_SAMPLES_S = 0.25  # a new snapshot costs far more to draw than scrolling the last one
# A computer too slow for the speed plays slower, and does not pile up work.
MAX_STRIDE_S = 0.25


class Loader(Worker):
    def __init__(self, path: Path, start_s: float, speed: float) -> None:
        super().__init__(f"Reading {path.name}")
        self.path, self.start_s, self.speed = path, start_s, speed
        self.progress = 0.0
        self.record: Record | None = None

    def work(self) -> None:
        samples = read_log(self.path, self._note_progress)
        self.record = Record(takewhile(lambda _: not self.stopping.is_set(), samples))

    def _note_progress(self, share: float) -> None:
        self.progress = share


class Controls(NamedTuple):
    """What the operator asks for. `seeks` counts the requests, the newest of which is for `seek_s`."""

    settings: EngineSettings
    playing: bool
    speed: float
    seek_s: float
    seeks: int = 0


class Position(NamedTuple):
    snapshot: Snapshot
    time_s: float
    seeks: int
    reached_at: float
    predictor: str


class Playback(Worker):
    def __init__(self, record: Record, controls: Controls) -> None:
        super().__init__("Replay")
        self.controls = controls
        self.player = Player(record, controls.settings)
        self.position: Position | None = None

    def work(self) -> None:
        while not self.stopping.is_set():
            began_at = time.monotonic()
            self._step(self.controls, began_at)
            self.stopping.wait(max(0.002, began_at + TICK_S - time.monotonic()))

    def _step(self, controls: Controls, now: float) -> None:
        def interrupted() -> bool:
            newest = self.controls
            return self.stopping.is_set() or (newest.seeks, newest.settings) != (
                controls.seeks,
                controls.settings,
            )

        player, last = self.player, self.position
        changed = controls.settings != player.engine.settings
        player.configure(controls.settings)
        if last is None or last.seeks != controls.seeks:
            time_s, snapshot = controls.seek_s, player.seek(controls.seek_s, interrupted)
            now = time.monotonic()
        else:
            stride_s = min(now - last.reached_at, MAX_STRIDE_S) * controls.speed * controls.playing
            time_s = min(last.time_s + stride_s, player.record.duration_s)
            count_until, shown_s = player.record.count_until, last.snapshot.decision.time_s
            due = time_s - shown_s > (BETWEEN_SAMPLES_S if controls.playing else 0.0)
            renew = changed or due or count_until(time_s) != count_until(last.time_s)
            snapshot = player.play_to(time_s, self.stopping.is_set) if renew else last.snapshot
        if snapshot:
            self.position = Position(snapshot, time_s, controls.seeks, now, controls.settings.predictor)


class ReplaySession(Session):
    def __init__(
        self,
        name: str,
        record: Record,
        settings: EngineSettings,
        start_s: float = 0.0,
        speed: float = 1.0,
        playing: bool = True,
    ) -> None:
        self.name, self.record = name, record
        self.playback = Playback(record, Controls(settings, playing, speed, self._within(start_s)))
        self.workers = (self.playback,)

    @property
    def seeking(self) -> bool:
        return self._position() is None

    @property
    def time_s(self) -> float:
        position = self._position()
        return position.time_s if position else self.playback.controls.seek_s

    @property
    def ended(self) -> bool:
        return not self.seeking and self.time_s >= self.record.duration_s

    @property
    def playing(self) -> bool:
        return self.playback.controls.playing and not self.ended

    @property
    def speed(self) -> float:
        return self.playback.controls.speed

    def play(self, playing: bool) -> None:
        if playing and self.ended:
            self.seek(0.0)
        self.playback.controls = self.playback.controls._replace(playing=playing)

    def seek(self, time_s: float) -> None:
        controls = self.playback.controls
        self.playback.controls = controls._replace(
            playing=self.playing, seek_s=self._within(time_s), seeks=controls.seeks + 1
        )

    def set_speed(self, speed: float) -> None:
        self.playback.controls = self.playback.controls._replace(speed=speed)

    def configure(self, settings: EngineSettings) -> None:
        self.playback.controls = self.playback.controls._replace(settings=settings)

    def extract(self) -> Record:
        return self.record

    def extent(self) -> str:
        return f"the whole of {self.name}"

    def banner(self) -> str:
        if self.playing:
            return f"REPLAY  ·  {self.name}  ·  {self.speed:g}×"
        return f"{'REPLAY ENDED' if self.ended else 'PAUSED REPLAY'}  ·  {self.name}"

    def frame(self) -> Frame:
        position = self._position()
        if self.playback.fault:
            return no_data("The replay has stopped")
        if position is None:
            done = min(self.playback.player.engine.now_s / (self.time_s or 1), 1)
            return no_data(f"Seeking: {done * 100:.0f} %", None, self.time_s)
        snapshot, time_s, age_s = position.snapshot, position.time_s, time.monotonic() - position.reached_at
        if time_s >= self.record.duration_s:
            return no_data("End of the log", snapshot, time_s)
        if age_s > STALLED_S:
            return no_data("The forecast is stale", snapshot, time_s)
        ahead_s = min(age_s, 2 * TICK_S) * self.speed if self.playing and self.speed <= 2 else 0.0
        return Frame(snapshot, snapshot.decision, time_s + ahead_s, position.predictor)

    def _position(self) -> Position | None:
        """None while a seek is under way."""
        position = self.playback.position
        return position if position and position.seeks == self.playback.controls.seeks else None

    def _within(self, time_s: float) -> float:
        return min(max(time_s, 0.0), self.record.duration_s)
