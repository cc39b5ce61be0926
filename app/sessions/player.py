"""Takes an engine to any time in a record: exactly as playing from the start would, or quickly."""

import pickle
import zlib
from collections.abc import Callable, Mapping
from copy import deepcopy

import numpy as np

from app.inputs.loaded_log import Record
from app.inputs.recording_events import Restart
from app.watch.resuming import RECALL_S
from core.engine import Engine, EngineSettings
from core.types.snapshot import Snapshot

MAX_CHECKPOINTS = 48  # about 1 MB each
_LEAP_PLAYED_S = 65.0  # a resumed light is wary for a minute
# The fields that show a helideck's further input to have been measured.
_DECK_FIELDS = {"wind": ("wind_m_s",), "accelerations": ("az_m_s2", "sway_m_s2", "horizontal_m_s2")}
_STEP = 100  # samples between looks at whether to give up


def packed(engine: Engine) -> bytes:
    """An engine as a checkpoint for `Player.surveyed`. Only this program's own processes see it."""
    return zlib.compress(pickle.dumps(engine), 1)


def _deck_inputs(record: Record, part: slice) -> list[str]:
    """Those of a helideck's further inputs that this part of the record has."""
    return [
        name
        for name, fields in _DECK_FIELDS.items()
        if any(np.isfinite(record.column(field, part)).any() for field in fields)
    ]


class Player:
    """Plays a record through an engine. A recording's own settings hold until `configure` is called."""

    def __init__(self, record: Record, settings: EngineSettings, keeps: bool = True) -> None:
        self.record, self._keeps = record, keeps  # whether it makes checkpoints
        self.as_recorded = record.events.settings is not None
        self.engine = Engine(record.events.settings or settings)
        self.checkpoints = {0: deepcopy(self.engine)}  # by the number of samples pushed
        self.surveyed: Mapping[int, bytes] = {}  # likewise, from a pass under the same settings
        self._first_s = next(iter(record)).time_s
        self._pushed = 0
        self._mixed = False  # the engine has run under other settings too, or has skipped the past
        self.approximate = False  # since `leap`, and until the next `seek`
        self._spacing = _STEP * max(
            5, record.count_until(record.duration_s) // _STEP // (MAX_CHECKPOINTS - 1) + 1
        )

    @property
    def offset_s(self) -> float:
        """Where in the record the engine, and so its snapshot, counts time from."""
        origin_s = self.engine.motion.origin_s
        return 0.0 if origin_s is None else round(origin_s - self._first_s, 6)

    def configure(self, settings: EngineSettings) -> None:
        """Takes effect at once, as it does live. The next seek runs the past again under the new settings."""
        if self.as_recorded or settings != self.engine.settings:
            self.as_recorded = False
            self.engine.configure(settings)
            self.checkpoints, self.surveyed = {0: Engine(settings)}, {}
            self._mixed = True

    def seek(self, time_s: float, interrupted: Callable[[], bool] = bool) -> Snapshot | None:
        """The snapshot at any time, or None if interrupted; the work done so far is kept."""
        target = self.record.count_until(time_s)
        start = self._start(target)
        if self._mixed or start != self._pushed:
            own = self.checkpoints.get(start)
            self.engine = deepcopy(own) if own else pickle.loads(zlib.decompress(self.surveyed[start]))
            self._pushed, self._mixed, self.approximate = start, False, False
        self._skip_to_restart(target)
        return self.play_to(time_s, interrupted)

    def leap(self, time_s: float, interrupted: Callable[[], bool] = bool) -> Snapshot | None:
        """The snapshot of an engine that is started just before `time_s`, as a watch after a restart is.

        It is near what `seek` gives, and costs the same anywhere in the record. None if interrupted.
        """
        record, stop = self.record, self.record.count_until(time_s - _LEAP_PLAYED_S)
        passed = [(n, each) for n, what in record.events.changes.items() if n < stop for each in what]
        chosen = [each for _, each in passed if isinstance(each, EngineSettings)]
        restarts = [(n, each) for n, each in passed if isinstance(each, Restart)]
        began, restart = restarts[-1] if restarts else (0, Restart())
        recorded = [record.events.settings, *chosen][-1] if self.as_recorded else None
        engine = Engine(recorded or self.engine.settings)
        # From a whole second, so that forecasts fall due at the usual times.
        first = max(record.count_until(int(time_s - RECALL_S) - 1e-4), began)
        # An input that was lost before that must still keep a helideck from GO.
        engine.expect_deck_inputs([*restart.deck_inputs, *_deck_inputs(record, slice(began, first))])
        for start in range(first, stop, _STEP):
            if interrupted():
                return None
            for sample in record.samples(start, min(start + _STEP, stop)):
                engine.recall(sample)
        engine.resume()
        self.engine, self._pushed, self._mixed, self.approximate = engine, stop, True, True
        return self.play_to(time_s, interrupted)

    def seeks_from_s(self, time_s: float) -> float:
        """The time from which a seek to `time_s` has to play."""
        return self.record.time_of(max(self._start(self.record.count_until(time_s)) - 1, 0))

    def play_to(self, time_s: float, interrupted: Callable[[], bool] = bool) -> Snapshot | None:
        """The snapshot at a time ahead, or None if interrupted."""
        if not self.advance(time_s, interrupted):
            return None
        offset_s = self.offset_s
        return self.engine.snapshot(round(time_s - offset_s, 6) if offset_s else time_s)

    def advance(self, time_s: float, interrupted: Callable[[], bool] = bool) -> bool:
        """Takes the engine to a time ahead. False if interrupted."""
        target = self.record.count_until(time_s)
        while self._pushed < target:
            if interrupted():
                return False
            stop = min(target, (self._pushed // _STEP + 1) * _STEP)
            self._push_until(stop)
            keeps = self._keeps and not self._mixed and not self.surveyed
            if keeps and stop % self._spacing == 0 and stop not in self.checkpoints:
                self.checkpoints[stop] = deepcopy(self.engine)
        return True

    def _push_until(self, stop: int) -> None:
        events, counts = self.record.events, range(self._pushed, stop)
        samples = list(self.record.samples(self._pushed, stop))
        timed = (events.changes, events.waves, events.buoys.switches)
        if events.buoys or any(not each.keys().isdisjoint(counts) for each in timed):
            for count, sample in zip(counts, samples, strict=True):
                self._apply_changes(count)
                self.engine.push(sample)
        else:
            self.engine.push_all(samples)
        self._pushed = stop

    def _start(self, target: int) -> int:
        counts = [*self.checkpoints, *self.surveyed, *([] if self._mixed else [self._pushed])]
        return max(count for count in counts if count <= target)

    def _skip_to_restart(self, target: int) -> None:
        """An engine that took over owes nothing to the one before it but the settings."""
        ahead = {n: what for n, what in self.record.events.changes.items() if self._pushed <= n < target}
        restarts = [n for n, what in ahead.items() if any(isinstance(each, Restart) for each in what)]
        if (count := max(restarts, default=0)) > self._pushed:
            passed = [each for n, what in ahead.items() if n < count for each in what]
            chosen = [each for each in passed if self.as_recorded and isinstance(each, EngineSettings)]
            self.engine, self._pushed = Engine([self.engine.settings, *chosen][-1]), count

    def _apply_changes(self, count: int) -> None:
        for change in self.record.events.changes.get(count, ()):
            if isinstance(change, Restart):
                self.engine = self.record.restarted(count, change, self.engine.settings)
            elif self.as_recorded:
                self.engine.configure(change)
        buoys = self.record.events.buoys
        if count in buoys.switches:
            self.engine.set_buoys(buoys.switches[count])
        for reading in buoys.at(count):
            self.engine.push(reading)
        for waves in self.record.events.waves.get(count, ()):
            if isinstance(waves, bool):
                self.engine.set_radar(waves)
            else:
                self.engine.push(waves)
