"""Gives readings their times: the sensor's own where it has one, otherwise a steady fit to arrivals."""

from collections import deque
from statistics import median

from core.samples import Sample
from hardware.telegrams.assembler import Reading
from hardware.telegrams.utc import elapsed_s

_MIN_STEP_S = 1e-4
# Arrivals within this of the steady clock are jitter; later ones follow a gap.
_JITTER_S = 0.15
# A live sensor's clock may fall this far behind the computer's before the difference counts as a gap.
_MAX_LAG_S = 2.0


class SteadyClock:
    """Evenly spaced times that track jittery, bursty arrivals. Gaps stay gaps."""

    def __init__(self) -> None:
        self.period_s: float | None = None
        self._recent: deque[tuple[float, int]] = deque()
        self._span_s = 0.0
        self._count = self._misfits = 0
        self._last: tuple[float, float] | None = None

    def rewind(self) -> None:
        """Starts again, keeping the rate."""
        self._last = None

    def times(self, count: int, arrival_s: float) -> list[float]:
        """Times for `count` samples that arrived together."""
        if self._last is None:
            end_s, step_s = arrival_s, self.period_s or _MIN_STEP_S
        else:
            end_s, step_s = self._follow(count, arrival_s, *self._last)
        self._last = (end_s, arrival_s)
        return [end_s - step_s * back for back in range(count - 1, -1, -1)]

    def _follow(self, count: int, arrival_s: float, last_s: float, previous_s: float) -> tuple[float, float]:
        interval_s = arrival_s - previous_s
        period_s = self.period_s or interval_s / count
        error_s = arrival_s - (last_s + count * period_s)
        tolerance_s = max(_JITTER_S, 0.6 * period_s)
        fits = abs(error_s) <= tolerance_s
        self._misfits = 0 if fits else self._misfits + 1
        if self._misfits >= 3:  # the rate has changed
            self._recent.clear()
            self._span_s, self._count, self._misfits = 0.0, 0, 0
        if interval_s > 0 and (error_s <= tolerance_s or not self._recent):
            self._learn(interval_s, count)
        gain = max(0.05, 2 / (len(self._recent) + 2)) if fits else 1.0
        end_s = arrival_s - (1 - gain) * error_s
        step_s = (end_s - last_s) / count
        if step_s < _MIN_STEP_S:
            # The stamps were set back, or nothing separates the samples.
            return (arrival_s, period_s) if interval_s < 0 else (last_s + count * _MIN_STEP_S, _MIN_STEP_S)
        return end_s, step_s if fits else min(step_s, period_s)

    def _learn(self, interval_s: float, count: int) -> None:
        self._recent.append((interval_s, count))
        self._span_s += interval_s
        self._count += count
        if len(self._recent) > 300:
            old_s, old_count = self._recent.popleft()
            self._span_s -= old_s
            self._count -= old_count
        self.period_s = self._span_s / self._count


class SensorClock:
    """Unwraps the sensor's time of day, and counts samples forward between its time telegrams."""

    def __init__(self) -> None:
        self.period_s: float | None = None
        self._periods: deque[float] = deque(maxlen=9)
        self._utc_s: float | None = None
        self._anchor_s = self._interval_s = 0.0
        self._since = 0

    def rewind(self) -> None:
        self._utc_s = None

    def time(self, utc_s: float | None) -> tuple[float | None, bool]:
        """The next sample's time, if known, and whether the sensor has just stated it."""
        if utc_s is None:
            return None, False
        self._since += 1
        if utc_s == self._utc_s:
            if self.period_s is None or self._since * self.period_s > 2.5 * self._interval_s:
                return None, False
            return self._anchor_s + self._since * self.period_s, False
        if self._utc_s is not None:
            step_s = elapsed_s(self._utc_s, utc_s)
            self._anchor_s += step_s
            if step_s > 0:
                self._interval_s = step_s
                self._periods.append(step_s / self._since)
                self.period_s = median(self._periods)
        self._utc_s, self._since = utc_s, 0
        return self._anchor_s, True


class Timeline:
    """Strictly rising times for one source. When `live`, they never fall behind the arrival clock."""

    def __init__(self, live: bool) -> None:
        self._live = live
        self._steady, self._sensor = SteadyClock(), SensorClock()
        self.rewind()

    def rewind(self) -> None:
        """Starts again, keeping the rates learnt so far."""
        self._steady.rewind()
        self._sensor.rewind()
        self._last_s: float | None = None
        self._last_steady_s: float | None = None
        self._offset_s: float | None = None
        self._adrift = False

    @property
    def period_s(self) -> float | None:
        return self._sensor.period_s or self._steady.period_s

    def stamp(self, readings: list[Reading], arrival_s: float | None) -> list[Sample]:
        """Times readings that arrived together. Those with no means of timing are left out."""
        count = len(readings)
        steady = [None] * count if arrival_s is None or not count else self._steady.times(count, arrival_s)
        samples = []
        for reading, steady_s in zip(readings, steady, strict=True):
            time_s = self._next(reading.utc_s, steady_s)
            if time_s is not None:
                if self._last_s is not None:
                    time_s = max(time_s, self._last_s + _MIN_STEP_S)
                self._last_s, self._last_steady_s = time_s, steady_s
                samples.append(Sample(time_s, *reading.sample[1:]))
        return samples

    def _next(self, utc_s: float | None, steady_s: float | None) -> float | None:
        sensor_s, stated = self._sensor.time(utc_s)
        by_arrival_s = self._by_arrival(steady_s)
        if sensor_s is None:
            return by_arrival_s
        if self._offset_s is None or self._last_s is None or by_arrival_s is None:
            if self._offset_s is None:
                self._offset_s = 0.0 if by_arrival_s is None else by_arrival_s - sensor_s
            return sensor_s + self._offset_s
        time_s = sensor_s + self._offset_s
        lag_s = by_arrival_s - time_s
        if stated:
            self._adrift = False
            if time_s < self._last_s - 1.0 or (self._live and lag_s > _MAX_LAG_S):
                self._offset_s += lag_s
                return by_arrival_s
        elif self._adrift or lag_s > 1.0:
            # Counting samples would hide a gap, so go by arrival until the sensor states its time again.
            self._adrift = True
            return by_arrival_s
        return time_s if time_s > self._last_s else self._last_s + (self.period_s or 0.0) / 2

    def _by_arrival(self, steady_s: float | None) -> float | None:
        if self._last_s is None:
            return steady_s
        if steady_s is None or self._last_steady_s is None or steady_s <= self._last_steady_s:
            return None if self.period_s is None else self._last_s + self.period_s
        time_s = self._last_s + (steady_s - self._last_steady_s)
        return max(time_s, steady_s) if self._live else time_s
