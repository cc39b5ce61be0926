"""The unfiltered measurement, lone spikes aside, that forecasts and decisions are held against."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TypeVar

import numpy as np

from core.evaluation.spikes import SpikeMender
from core.motion.block import MOST
from core.motion.grid import SLOWEST_PERIOD_S
from core.motion.slow_channel import filled_in
from core.motion.spline import spline_through
from core.motion.stretches import stretches, within_limits
from core.motion.trace import SPACING_S, quantities_for, refine
from core.types.buoy import BuoyReading
from core.types.operation import Operation
from core.types.samples import CHANNELS, Array, Sample
from core.types.snapshot import Trace
from core.types.wave_update import WaveUpdate

SLACK_S = 1e-6
SPLINE_MEMORY = 40  # readings: a spline owes nothing to those further off

Tapped = TypeVar("Tapped", bound=Sample | WaveUpdate | BuoyReading)


class Truth:
    """A stretch of measurement at the operation's points. Nothing is read across a gap."""

    def __init__(self, time_s: Array, motion: Array, operation: Operation) -> None:
        self.time_s, self.operation = time_s, operation
        self.values = quantities_for(time_s, motion, operation)

    def at(self, quantity: str, times_s: Array) -> Array:
        """A quantity at `times_s` (rows, rising times), in that shape; NaN for a row that meets a gap."""
        found = np.full(times_s.shape, np.nan)
        if (series := self.values.get(quantity)) is None:
            return found
        for start, stop in stretches(np.isfinite(series)):
            time_s = self.time_s[start:stop]
            inside = (times_s[:, 0] >= time_s[0] - SLACK_S) & (times_s[:, -1] <= time_s[-1] + SLACK_S)
            if stop - start > 1 and inside.any():
                wanted_s = times_s[inside]
                near = slice(max(int(time_s.searchsorted(wanted_s.min())) - SPLINE_MEMORY, 0), None)
                found[inside] = spline_through(time_s[near], series[start:stop][near])(wanted_s)
        return found

    def largest_swings(self, quantity: str, from_s: Array, to_s: Array) -> Array:
        """A quantity's largest distance (n,) from its mean between each two times; NaN if not measured."""
        series = np.append(self.values[quantity], np.nan)
        known, ends = np.isfinite(series), np.searchsorted(self.time_s, np.c_[from_s, to_s + SLACK_S].ravel())
        # The stretches overlap, so the pieces between their ends are summed up once, and then combined.
        edges, pairs = np.unique(ends, return_inverse=True)

        def over(how: np.ufunc, values: Array) -> Array:
            return how.reduceat(how.reduceat(values, edges), pairs)[::2]

        count = over(np.add, known.astype(int)) * (ends[1::2] > ends[::2])
        mean = over(np.add, np.where(known, series, 0.0)) / np.where(count, count, np.nan)
        return np.maximum(over(np.fmax, series) - mean, mean - over(np.fmin, series))

    def outcomes(self, starts_s: Array, length_s: float | None = None) -> Array:
        """The outcome (n,) from each start: 1 kept every limit, 0 broke one, NaN unknown.

        It covers `length_s`, or else all that a GO vouches for: the reaction time and the window.
        """
        limits, time_s = self.operation.all_limits, self.time_s
        if not len(time_s) or not set(limits) <= set(self.values):
            return np.full(len(starts_s), np.nan)
        load = np.max([abs(self.values[quantity]) / limit for quantity, limit in limits.items()], axis=0)
        ends_s = starts_s + (self.operation.span_s if length_s is None else length_s)
        at_ends = np.maximum(*(np.interp(at_s, time_s, load, np.nan, np.nan) for at_s in (starts_s, ends_s)))
        first, last = np.searchsorted(time_s, starts_s), np.searchsorted(time_s, ends_s, "right")

        def within_window(flags: Array) -> Array:
            so_far = np.concatenate([[0], np.cumsum(flags)])
            return so_far[last] > so_far[first]

        broken = within_window(load > 1) | (at_ends > 1)
        return np.where(within_window(np.isnan(load)) | np.isnan(at_ends), np.nan, ~broken)

    def peaks(self, starts_s: Array, length_s: float) -> Array:
        """The limited motions' largest distance (n,) from their means, in σ, for `length_s` from each start.

        Gaps count as no motion: `outcomes` tells which starts meet one.
        """
        size = np.zeros(len(self.time_s))
        for series in (self.values[key] for key in self.operation.all_limits if key in self.values):
            known = series[np.isfinite(series)].astype(float)
            if len(known) and known.std():
                size = np.fmax(size, abs(series - known.mean()) / known.std())
        edges = np.searchsorted(self.time_s, np.c_[starts_s - SLACK_S, starts_s + length_s + SLACK_S])
        return np.array([size[first:stop].max(initial=0.0) for first, stop in np.asarray(edges).tolist()])

    def trace(self) -> Trace:
        """The measurement as a trace, marked quiet where every limit held for at least a window."""
        quiet = within_limits(self.values, self.operation.all_limits, len(self.time_s))
        for start, stop in stretches(quiet):
            if self.time_s[stop - 1] - self.time_s[start] < self.operation.window_s:
                quiet[start:stop] = False
        return Trace(self.time_s, self.values, quiet)


class Tape:
    """Keeps recent samples in full, for scoring, and the whole record at no more than about 20 Hz."""

    def __init__(self) -> None:
        self.end_s = -math.inf
        self.mender = SpikeMender()
        self._times_s: list[float] = []
        self._samples: list[Sample] = []  # that the mender has yet to see
        self._fresh: list[list[float]] = []
        self._recent: Array = np.empty((0, 1 + len(CHANNELS)))
        self._kept: list[tuple[Array, Array]] = []
        self._kept_until_s = -math.inf

    def tap_among(
        self, items: Iterable[Sample | WaveUpdate | BuoyReading]
    ) -> Iterator[tuple[list[WaveUpdate | BuoyReading], Sample]]:
        """Yields what `tap` does, each sample with the updates and readings that came just before it."""
        updates: list[WaveUpdate | BuoyReading] = []
        for item in self.tap(items):
            if isinstance(item, Sample):
                before, updates = updates, []
                yield before, item
            else:
                updates.append(item)

    def tap(self, items: Iterable[Tapped]) -> Iterator[Tapped]:
        """Passes on all but the samples that the engine ignores, and notes the others on its clock."""
        origin_s = None
        for item in items:
            if not isinstance(item, Sample):
                yield item
            elif math.isfinite(item.time_s):
                origin_s = item.time_s if origin_s is None else origin_s
                if (time_s := round(item.time_s - origin_s, 6)) > self.end_s:
                    self.end_s = time_s
                    self._times_s.append(time_s)
                    self._samples.append(item)
                    if len(self._samples) == MOST:
                        self._mend()
                    yield item

    def _mend(self) -> None:
        self._fresh += self.mender.push_all(self._times_s, self._samples)
        self._times_s, self._samples = [], []

    def recent(self, period_s: float, keep_from_s: float) -> tuple[Array, Array]:
        """Recent times (n,) in seconds and motion (n, 3), passed through `refine`.

        What lies before `keep_from_s` is not returned again.
        """
        self._mend()
        ready = max(len(self._fresh) - (self.mender.unsettled if keep_from_s < math.inf else 0), 0)
        fresh = np.fromiter(chain.from_iterable(self._fresh[:ready]), float)
        rows = np.concatenate([self._recent, fresh.reshape(-1, self._recent.shape[1])])
        del self._fresh[:ready]
        self._recent = rows[np.searchsorted(rows[:, 0], keep_from_s) :]
        time_s, motion = rows[:, 0], filled_in(rows[:, 0], rows[:, 1:])
        if keep_from_s < math.inf and len(time_s):
            # The newest rows wait for a slow channel's next reading.
            known = np.isfinite(motion[time_s > time_s[-1] - SLOWEST_PERIOD_S]).sum(axis=1)
            stop = len(time_s) - int(known[::-1].argmax())
            time_s, motion = time_s[:stop], motion[:stop]
        time_s, motion = refine(time_s, motion, period_s)
        keep = np.arange(len(time_s)) % math.ceil(SPACING_S / period_s) == 0
        # Thinning must not close a gap.
        keep[1:] |= np.diff(np.isnan(motion), axis=0).any(axis=1)
        keep &= time_s > self._kept_until_s
        self._kept.append((time_s[keep], motion[keep].astype(np.float32)))
        self._kept_until_s = time_s.max(initial=self._kept_until_s)
        return time_s, motion

    def whole(self) -> tuple[Array, Array]:
        """Times (n,) in seconds and thinned motion (n, 3) of all that `recent` has returned."""
        times_s, motions = zip(*self._kept, strict=True)
        return np.concatenate(times_s), np.concatenate(motions)
