"""Takes an engine to any time in a record, with the result that playing from the start gives."""

from collections.abc import Callable
from copy import deepcopy

from app.console.record import Record
from core.engine import Engine, EngineSettings
from core.snapshot import Snapshot

MAX_CHECKPOINTS = 48  # about 1 MB each
_STEP = 100  # samples between looks at whether to give up


class Player:
    def __init__(self, record: Record, settings: EngineSettings) -> None:
        self.record = record
        self.engine = Engine(settings)
        self.checkpoints = {0: Engine(settings)}  # by the number of samples pushed
        self._pushed = 0
        self._mixed = False  # the engine has run under other settings too
        self._spacing = _STEP * max(
            5, record.count_until(record.duration_s) // _STEP // (MAX_CHECKPOINTS - 1) + 1
        )

    def configure(self, settings: EngineSettings) -> None:
        """Takes effect at once, as it does live. The next seek runs the past again under the new settings."""
        if settings != self.engine.settings:
            self.engine.configure(settings)
            self.checkpoints = {0: Engine(settings)}
            self._mixed = True

    def seek(self, time_s: float, interrupted: Callable[[], bool] = bool) -> Snapshot | None:
        """None if it was interrupted; the work done so far is kept."""
        target = self.record.count_until(time_s)
        nearest = max(count for count in self.checkpoints if count <= target)
        if self._mixed or not nearest <= self._pushed <= target:
            self.engine, self._pushed, self._mixed = deepcopy(self.checkpoints[nearest]), nearest, False
        return self.play_to(time_s, interrupted)

    def play_to(self, time_s: float, interrupted: Callable[[], bool] = bool) -> Snapshot | None:
        target = self.record.count_until(time_s)
        while self._pushed < target:
            if interrupted():
                return None
            stop = min(target, (self._pushed // _STEP + 1) * _STEP)
            for sample in self.record.samples(self._pushed, stop):
                self.engine.push(sample)
            self._pushed = stop
            if stop % self._spacing == 0 and stop not in self.checkpoints and not self._mixed:
                self.checkpoints[stop] = deepcopy(self.engine)
        return self.engine.snapshot(time_s)
