"""The measurement as it is shown and judged: carried to the point, with crests between samples."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from core.motion.kinematics import available, position
from core.motion.ring import Ring
from core.motion.spline import spline_through
from core.motion.stretches import stretches, within_limits
from core.types.operation import AT_SET_DOWN, HEAVE_RATE, QUANTITIES, Operation, Point
from core.types.samples import CHANNELS, HEAVE, Array
from core.types.snapshot import TRACE_LENGTH_S, Trace

SPACING_S = 0.045  # faster sensors are thinned to about 20 Hz
_TAIL_ROWS = 20
RATE_HALF_SPANS_S = np.array([[0.1], [0.2], [0.3]])


def refine(time_s: Array, motion: Array, period_s: float) -> tuple[Array, Array]:
    """Times (m,) and motion (m, channels) with a NaN row in each gap, and points between slow samples."""
    parts = math.ceil(period_s / 0.25 - 0.1)
    cuts = np.flatnonzero(np.diff(time_s) > max(2.5 * period_s, 0.6)) + 1
    time_s, motion = (
        np.insert(time_s, cuts, time_s[cuts - 1] + period_s),
        np.insert(motion, cuts, np.nan, axis=0),
    )
    if parts <= 1 or len(time_s) < 2:
        return time_s, motion
    fine_s = np.interp(np.arange((len(time_s) - 1) * parts + 1) / parts, np.arange(len(time_s)), time_s)
    fine = np.full((len(fine_s), motion.shape[1]), np.nan)
    fine[::parts] = motion
    for column, series in enumerate(motion.T):
        for start, stop in stretches(np.isfinite(series)):
            if stop - start > 1:
                span = slice(start * parts, (stop - 1) * parts + 1)
                fine[span, column] = spline_through(time_s[start:stop], series[start:stop])(fine_s[span])
    return fine_s, fine


def quantities_at(time_s: Array, motion: Array, point_m: Point) -> Mapping[str, Array]:
    """Every quantity (n,) at the point that the motion (n, 3) of heave, roll and pitch allows."""
    channels = {
        name: series for name, series in zip(CHANNELS, motion.T, strict=True) if np.isfinite(series).any()
    }
    names = available(QUANTITIES, channels, point_m)
    values = {name: position(name, channels, point_m) for name in names if name != HEAVE_RATE}
    if HEAVE_RATE in names:
        # A least-squares slope, so that a fast sensor's noise is not taken for speed.
        early, late = (np.clip(time_s + side * RATE_HALF_SPANS_S, time_s[0], time_s[-1]) for side in (-1, 1))
        rise = np.interp(late, time_s, values[HEAVE]) - np.interp(early, time_s, values[HEAVE])
        values[HEAVE_RATE] = (rise * (late - early)).sum(axis=0) / (((late - early) ** 2).sum(axis=0) + 1e-12)
    return values


def quantities_for(time_s: Array, motion: Array, operation: Operation) -> Mapping[str, Array]:
    """`quantities_at` the operation's point, with those of a lift's set-down position as in AT_SET_DOWN."""
    values = quantities_at(time_s, motion, operation.point_m)
    if operation.set_down_m is None:
        return values
    there = quantities_at(time_s, motion, operation.set_down_m)
    return {**values, **{key: there[name] for name, key in AT_SET_DOWN.items() if name in there}}


def traced(time_s: Array, motion: Array, operation: Operation) -> Trace:
    """The motion (n, 3) at the operation's point. A quiet stretch at either end may be part of a window."""
    values = quantities_for(time_s, motion, operation)
    quiet = within_limits(values, operation.all_limits, len(time_s))
    for start, stop in stretches(quiet):
        if start > 0 and stop < len(quiet) and time_s[stop - 1] - time_s[start] < operation.window_s:
            quiet[start:stop] = False
    return Trace(time_s, values, quiet)


def extended(trace: Trace, rows: Array, operation: Operation) -> Trace:
    """The trace with those of these rows (time, heave, roll, pitch) that are newer than it."""
    values, new = (
        quantities_for(rows[:, 0], rows[:, 1:], operation),
        rows[:, 0] > trace.time_s[-1] + 1e-6,
    )
    if not values.keys() >= trace.values.keys():
        return trace
    return Trace(
        np.append(trace.time_s, rows[new, 0]),
        {name: np.append(old, values[name][new]) for name, old in trace.values.items()},
        np.append(trace.quiet, within_limits(values, operation.all_limits, len(rows))[new]),
    )


class Tracer:
    """Keeps the last TRACE_LENGTH_S of readings, at up to about 20 Hz, to make traces from."""

    def __init__(self) -> None:
        self._rows = Ring(round(TRACE_LENGTH_S / SPACING_S), 1 + len(CHANNELS))
        self._last_s = -math.inf
        self._newest: tuple[float, ...] = ()  # shown at once, even if thinning will drop it

    def push(self, reading: tuple[float, ...]) -> None:
        """Adds a reading: a time, heave, roll and pitch, and further values that are ignored."""
        self._newest = reading[: 1 + len(CHANNELS)]
        if reading[0] - self._last_s >= SPACING_S:
            self._last_s = reading[0]
            self._rows.append(self._newest)

    def extend(self, readings: Sequence[tuple[float, ...]]) -> None:
        """Adds one or more readings."""
        for reading in readings:
            if reading[0] - self._last_s >= SPACING_S:
                self.push(reading)
        self.push(readings[-1])

    def tail(self) -> Array:
        """The newest second or so of rows (time, heave, roll, pitch), to extend an earlier trace with."""
        rows = self._rows.last()[-_TAIL_ROWS:]
        thinned = self._newest and self._newest[0] > self._last_s
        return np.vstack([rows, self._newest]) if thinned else rows.copy()

    def trace(self, operation: Operation, period_s: float, length_s: float = TRACE_LENGTH_S) -> Trace:
        """The last `length_s` of motion at the operation's point, with its quiet stretches marked."""
        rows = self._rows.last()
        rows = rows[np.searchsorted(rows[:, 0], self._last_s - min(length_s, TRACE_LENGTH_S)) :]
        if self._newest and self._newest[0] > self._last_s:
            rows = np.vstack([rows, self._newest])
        time_s, motion = refine(rows[:, 0], rows[:, 1:], period_s)
        return traced(time_s, motion, operation)
