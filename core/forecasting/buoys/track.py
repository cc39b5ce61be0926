"""What a buoy or the ship has reported, second by second."""

import math
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from core.types.samples import DEGREE_M, Array, Sample

LENGTH_S = 900
LINE_S = 60  # of fixes, through which a straight course is laid
LEAST_LINE_S = 10.0  # fixes closer together tell more of the waves than of the drift
MOST_SCATTER_M = 25.0
LEAP_M = 15.0  # between two fixes, beyond what the speed explains
HELD_S = 2.0  # a position may be repeated so long before its receiver renews it
REMEMBERED = 2400  # readings, to know one that is sent again
FROZEN_S, FROZEN_M = 4, 1e-4
WILD_SIGMAS = 6.0
LARGEST = (40.0, 15.0, 15.0)  # heave in m, and velocities in m/s


class Line(NamedTuple):
    """A straight course. Horizontal vectors are complex, east + i·north, in metres."""

    place: complex
    velocity: complex

    def at(self, times_s: Array) -> Array:
        """The places at these times from now."""
        return self.place + self.velocity * times_s


class Track:
    """The last LENGTH_S of heave, velocities and fixes, as means over whole seconds, in any order."""

    def __init__(self, fastest_m_s: float) -> None:
        self.leapt = False  # whether the position or the clock has, since this was last cleared
        self._fastest_m_s = fastest_m_s
        self.heard_s = -math.inf  # the time of the newest heave
        self.fix: tuple[float, float, float] | None = None  # the newest: time, latitude and longitude
        self._heaves: deque[tuple[float, float | None]] = deque(maxlen=REMEMBERED)
        self._seconds = np.full(LENGTH_S, -np.inf)
        self._sums = np.zeros((LENGTH_S, 3, 3))  # for each quantity: count, time in the second, value
        self._fixes = np.full((LENGTH_S, 3), np.nan)

    def locate(self, sample: Sample) -> None:
        """Notes a sample's position, if it has a possible one."""
        latitude, longitude = sample.latitude_deg, sample.longitude_deg
        if latitude is None or longitude is None or not (abs(latitude) <= 90 and abs(longitude) <= 360):
            return
        # A receiver without a fix says 0, 0.
        if (latitude or longitude) and (slot := self._slot(sample.time_s)) is not None:
            self._fixes[slot] = fix = sample.time_s, latitude, longitude
            last = self.fix or fix
            apart_m = abs(_place(latitude, longitude, last[1:]))
            self.leapt |= apart_m > LEAP_M + self._fastest_m_s * max(abs(fix[0] - last[0]), HELD_S)
            self.fix = max(last, fix)

    def forget(self) -> None:
        """Drops the readings and fixes so far."""
        self._sums[:], self._fixes[:], self.fix, self.leapt = 0, np.nan, None, False
        self.heard_s = self._heaves[-1][0] if self._heaves else self.heard_s

    def note(self, sample: Sample) -> None:
        """Notes all that a buoy's sample holds."""
        if not sample.valid or (slot := self._slot(sample.time_s)) is None:
            return
        if sample.heave_m is not None:
            if sample.time_s < self.heard_s - 1:
                if (sample.time_s, sample.heave_m) in self._heaves:
                    return
                # A straggler fills a gap. Another heave for a second that is full means a clock set back.
                counts = self._sums[:, 0, 0]
                self.leapt |= bool(counts[slot] > 0 and counts[slot] >= np.median(counts[counts > 0]) + 1)
            self._heaves.append((sample.time_s, sample.heave_m))
        self.locate(sample)
        for column, value in enumerate((sample.heave_m, sample.east_m_s, sample.north_m_s)):
            if value is not None and abs(value) < LARGEST[column]:
                self._sums[slot, column] += 1, sample.time_s - self._seconds[slot], value
                self.heard_s = self.heard_s if column else max(self.heard_s, sample.time_s)

    def series(self, now_s: float) -> tuple[Array, Array]:
        """Times from now, and heave and velocities about their means, each (LENGTH_S, 3).

        A value is NaN if it is missing, wild, or part of a frozen stretch.
        """
        seconds = math.ceil(now_s) + np.arange(1 - LENGTH_S, 1)
        slots = seconds % LENGTH_S
        counts, offsets_s, sums = self._sums[slots].transpose(2, 0, 1)
        known = (self._seconds[slots] == seconds)[:, None] & (counts > 0)
        counts = np.where(known, counts, np.nan)
        values = sums / counts
        for column in values.T:
            at = np.flatnonzero(column == column)
            if len(at) > FROZEN_S:
                still = np.convolve(abs(np.diff(column[at])) < FROZEN_M, np.ones(FROZEN_S - 2), "valid")
                column[at[np.convolve(still == FROZEN_S - 2, np.ones(FROZEN_S - 1)) > 0]] = np.nan
            if len(kept := column[column == column]):
                column -= np.median(kept)
                sigma = 1.48 * np.median(abs(kept - np.median(kept)))
                column[abs(column) > WILD_SIGMAS * sigma] = np.nan
                column -= np.nanmean(column)
        return (seconds - now_s)[:, None] + offsets_s / counts, values

    def line(self, now_s: float, origin: tuple[float, float]) -> Line | None:
        """The course from `origin`, a latitude and longitude. None without fixes, or if they jump about."""
        if self.fix is None:
            return None
        fixes = self._fixes[self._fixes[:, 0] > self.fix[0] - LINE_S]
        times_s, latitude, longitude = (fixes if len(fixes) else np.array([self.fix])).T
        places, apart_s = _place(latitude, longitude, origin), times_s - times_s.mean()
        velocity = apart_s @ places / (apart_s @ apart_s) if np.ptp(times_s) >= LEAST_LINE_S else 0j
        if abs(places - places.mean() - velocity * apart_s).max() > MOST_SCATTER_M:
            return None
        return Line(places.mean() + velocity * min(now_s - times_s.mean(), 2 * LINE_S), velocity)

    def _slot(self, time_s: float) -> int | None:
        second = math.ceil(time_s)
        slot = second % LENGTH_S
        if self._seconds[slot] < second:
            self._seconds[slot], self._sums[slot], self._fixes[slot] = second, 0, np.nan
        return slot if self._seconds[slot] == second else None


def _place(latitude: Any, longitude: Any, origin: tuple[float, float]) -> Any:
    """East + i·north from `origin`, in metres, of one position or of arrays of them."""
    east = ((longitude - origin[1] + 180) % 360 - 180) * math.cos(math.radians(origin[0]))
    return DEGREE_M * (east + 1j * (latitude - origin[0]))
