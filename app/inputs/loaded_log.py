"""A whole log in memory, for replay."""

import math
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, pairwise, repeat, takewhile
from pathlib import Path

import numpy as np

from app.inputs.buoy_streams import BuoyFiles
from app.inputs.leaps import noting_leaps
from app.inputs.reading import ReadOptions, read_motion, warn
from app.inputs.recording_events import Events, Mark, Restart
from app.inputs.wave_streams import WaveFile
from core.engine import Engine, EngineSettings
from core.motion.intake import remounting
from core.types.errors import InputError
from core.types.samples import CHANNELS, LEAP_S, Array, Sample
from hardware.files.recording import read_header
from hardware.wave_feeds.origin import own_start_s

_CHUNK = 2000
_LEAP_SHOWN_S = 5.0
_JOINED_S = 2.0  # samples further apart leave a gap


class Record:
    """A log's samples and events in memory, at eight bytes a value and none for fields that it lacks."""

    def __init__(self, samples: Iterable[Sample], events: Events | None = None) -> None:
        self.events = events or Events()
        self.origin_utc_s: float | None = None  # of the first sample, where whoever loaded it could tell
        columns: dict[str, array[float]] = {}
        valid = bytearray()
        stream = iter(samples)
        while chunk := list(islice(stream, _CHUNK)):
            *fields, flags = zip(*chunk, strict=True)
            nothing = (None,) * len(chunk)
            for name, field in zip(Sample._fields, fields, strict=False):
                if name not in columns and field == nothing:
                    continue
                values = np.array(field, float)
                if name not in columns and not np.isnan(values).all():
                    columns[name] = array("d", [math.nan]) * len(valid)
                if name in columns:
                    columns[name].frombytes(values.tobytes())
            valid += bytes(map(bool, flags))
        if not columns.keys() & CHANNELS:
            raise InputError("the log holds no heave, roll or pitch")
        self._columns = {name: np.frombuffer(column) for name, column in columns.items()}
        self._valid = np.frombuffer(valid, bool)
        # Rounded as the engine rounds, so that both agree on which samples a time includes.
        self.elapsed_s = (self._columns["time_s"] - self._columns["time_s"][0]).round(6)
        self.duration_s = float(self.elapsed_s[-1])
        steps_s = np.diff(self.elapsed_s)[:: len(valid) // 5000 + 1]
        self.period_s = float(np.median(steps_s)) or 1.0 if len(steps_s) else 1.0  # the usual step

    @property
    def channels(self) -> tuple[str, ...]:
        """The fields of `Sample` that the log has, the time aside."""
        return tuple(name for name in Sample._fields[1:] if name in self._columns)

    def column(self, name: str, part: slice = slice(None)) -> Array:
        """A field's values at `elapsed_s[part]`; NaN where it is unknown or the sensor disowned it."""
        return np.where(
            self._valid[part], self._columns[name][part] if name in self._columns else np.nan, np.nan
        )

    @property
    def marks(self) -> tuple[Mark, ...]:
        return tuple(self.events.marks)

    def time_of(self, index: int) -> float:
        return float(self.elapsed_s[index])

    def count_until(self, time_s: float) -> int:
        """How many samples lie at or before `time_s`, in seconds since the first."""
        return int(np.searchsorted(self.elapsed_s, time_s, "right"))

    def snapped(self, time_s: float) -> float:
        """The time of the sample nearest to `time_s`, or in a gap `time_s` itself."""
        count = self.count_until(time_s)
        near_s = min(self.elapsed_s[max(count - 1, 0) : count + 1].tolist(), key=lambda t: abs(t - time_s))
        return float(near_s) if abs(near_s - time_s) <= _JOINED_S / 2 else time_s

    def past_leap(self, time_s: float) -> float:
        """`time_s`, or the end of the clock's leap if it lies more than a few seconds into one."""
        count = self.count_until(time_s)
        if not 0 < count < len(self._valid):
            return time_s
        before_s, after_s = self.time_of(count - 1), self.time_of(count)
        return after_s if after_s - before_s > LEAP_S and time_s - before_s > _LEAP_SHOWN_S else time_s

    def samples(self, start: int, stop: int) -> Iterator[Sample]:
        def values(name: str) -> Iterable[float | None]:
            if name not in self._columns:
                return repeat(None)
            return [
                None if math.isnan(value) else value for value in self._columns[name][start:stop].tolist()
            ]

        return map(
            Sample._make,
            zip(*map(values, Sample._fields[:-1]), self._valid[start:stop].tolist(), strict=False),
        )

    def restarted(self, count: int, restart: Restart, settings: EngineSettings) -> Engine:
        """The engine that took over after `count` samples of a recording."""
        engine, mountings = Engine(settings), self.events.mountings
        engine.expect_deck_inputs(restart.deck_inputs)
        if restart.from_s is not None:
            first, turn = (
                self.count_until(restart.from_s - 1e-4),
                remounting(mountings[count], mountings[count]),
            )
            edges = sorted({first, *range(first, count, _CHUNK), *(n for n in mountings if n <= count)})
            for start, stop in pairwise(edges):
                turn = remounting(mountings[start], mountings[count]) if start in mountings else turn
                for sample in self.samples(start, stop) if start >= first else ():
                    engine.recall(turn(sample))
            engine.resume(restart.tally)
        return engine

    def __iter__(self) -> Iterator[Sample]:
        for start in range(0, len(self._valid), _CHUNK):
            yield from self.samples(start, start + _CHUNK)

    def overview(self, bins: int = 1000) -> tuple[Array, Array, Array]:
        """Time, lowest and highest value of the first channel that the log has; NaN in gaps."""
        values, edges_s = self.column(self.channels[0]), np.linspace(0, self.duration_s, bins + 1)
        place = (self.elapsed_s * (bins / (self.duration_s or 1))).astype(int)
        # Each bin takes in the curve at both its edges, so that a short log is a line and not dots.
        after = np.minimum(np.searchsorted(self.elapsed_s, edges_s), len(values) - 1)
        joined = self.elapsed_s[after] - self.elapsed_s[after - 1] <= _JOINED_S
        curve = np.where(joined, np.interp(edges_s, self.elapsed_s, values), np.nan)
        following = np.append(curve[1:], np.nan)
        low, high = np.fmin(curve, following), np.fmax(curve, following)
        np.fmin.at(low, place, values)
        np.fmax.at(high, place, values)
        return edges_s, low, high


def load_record(
    paths: Sequence[Path],
    reading: ReadOptions,
    progress: Callable[[float], None] = lambda _share: None,
    stopped: Callable[[], bool] = bool,
    waves: WaveFile | None = None,
    buoys: BuoyFiles | None = None,
) -> Record:
    """Reads logs or recordings into one Record, ending early once `stopped` says so.

    `reading`, `waves` and `buoys` have no say in recordings, which hold what the engine got.
    """
    events = Events()
    recorded = all(read_header(path) for path in paths)
    if recorded:
        samples = noting_leaps(events.read(paths, progress), reading.options.notify)
    else:
        samples = read_motion(paths, reading, progress)
    if waves and not recorded:
        samples = events.keep_waves(
            waves.join(samples, own_start_s(paths, reading.options), reading.options.notify or warn)
        )
    if buoys and not recorded:
        origin_s, notify = own_start_s(paths, reading.options), reading.options.notify or warn
        samples = events.buoys.keep(buoys.checked().join(samples, origin_s, notify))
    return Record(takewhile(lambda _: not stopped(), samples), events)
