"""The last twenty minutes of screened motion, and its cross-spectra course by course."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.motion.grid import SLOWEST_PERIOD_S, Conditioner
from core.motion.ring import Ring
from core.motion.screening import WIDTH, Screen
from core.motion.slow_channel import SlowChannel
from core.types.samples import Array, Sample

LENGTH_S = 1200.0
SEGMENT_S, HOPS = 96.0, 4
BAND_RAD_S = (0.19, 2.3)
STEADY_DEG, SAME_DEG, SAME_M_S = 15.0, 12.0, 0.6
MOST_COURSES = 8
MOST_MISSING = 0.03


@dataclass(frozen=True)
class Observation:
    """Recent motion, heading and speed: rows on an even grid, oldest first, NaN where unknown."""

    time_s: float  # of the newest sample, since the first
    step_s: float
    motion: Array  # (rows, 3)
    heading_deg: Array
    speed_m_s: Array

    def last(self, seconds: float) -> "Observation":
        """The same observation, cut to its newest `seconds`."""
        rows = slice(-round(seconds / self.step_s), None)
        return Observation(
            self.time_s, self.step_s, self.motion[rows], self.heading_deg[rows], self.speed_m_s[rows]
        )


class Observer:
    """Screens and grids samples, and keeps the last LENGTH_S of them for the sea-state estimators."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self._origin_s: float | None = None
        self._slow, self._screen, self._conditioner = SlowChannel(), Screen(), Conditioner(WIDTH)
        self._rows = Ring(1, 5)

    def push(self, sample: Sample) -> None:
        """Adds a sample, unless it is no newer than the last."""
        if self._origin_s is None:
            self._origin_s = sample.time_s
        elif not sample.time_s - self._origin_s > self.now_s:
            return
        before_s, self.now_s = self.now_s, sample.time_s - self._origin_s
        if self._slow.passes_over(sample):
            return
        period_s = self._conditioner.period_s or min(self.now_s - before_s, 1.0)
        course = [math.nan if value is None else value for value in (sample.heading_deg, sample.speed_m_s)]
        for reading in self._screen.push(self.now_s, sample, period_s):
            grid = self._conditioner.grid
            rows = self._conditioner.push(reading)
            if self._conditioner.grid is not grid:
                grid = self._conditioner.grid
                self._rows = Ring(round(LENGTH_S / grid.step_s) if grid else 1, 5)
            for row in rows:
                self._rows.append([*row.values[:3], *course])
        self._screen.retractions.clear()

    def observation(self) -> Observation:
        """A copy of what has been kept; without rows if the sensor is too slow."""
        grid, rows = self._conditioner.grid, self._rows.last().copy()
        step_s = grid.step_s if grid else 1.0
        rows = rows[:0] if step_s > SLOWEST_PERIOD_S else rows
        return Observation(self.now_s, step_s, rows[:, :3], rows[:, 3], rows[:, 4])


class CourseSpectra(NamedTuple):
    """The motions' cross-spectra on one steady heading and speed."""

    heading_deg: float
    speed_m_s: float
    averages: float  # independent estimates behind each matrix
    matrices: Array  # (omega, channel, channel), one-sided and per rad/s


class CrossSpectra(NamedTuple):
    """The cross-spectra of the measured `columns`, on each course that the ship held."""

    columns: list[int]
    omega_rad_s: Array  # of encounter
    courses: list[CourseSpectra]


def _filled(series: Array) -> Array:
    known = np.isfinite(series)
    if not known.any():
        return np.zeros_like(series)
    return np.interp(np.arange(len(series)), np.flatnonzero(known), series[known])


def present_course(seen: Observation) -> tuple[float | None, float]:
    """The heading in degrees (None if unknown) and speed in m/s, over the last ten seconds with them."""
    headings, speeds = (
        v[np.isfinite(v)][-round(10 / seen.step_s) :] for v in (seen.heading_deg, seen.speed_m_s)
    )
    heading = np.angle(np.exp(1j * np.radians(headings)).sum(), deg=True) % 360
    return float(heading) if len(headings) else None, float(speeds.mean()) if len(speeds) else 0.0


def hann(length: int) -> Array:
    """The Hann window (length,), sampled at the middle of each step so that no end is zero."""
    return np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2


def segment_transforms(segments: Array, step_s: float) -> tuple[Array, Array]:
    """The wave band's frequencies in rad/s, and the transforms (..., omega) of segments (..., rows).

    A transform's squared size is a one-sided density per rad/s.
    """
    window = hann(segments.shape[-1])
    transforms = np.fft.rfft((segments - (segments @ window / window.sum())[..., None]) * window)
    omega = 2 * np.pi * np.fft.rfftfreq(len(window), step_s)
    band = (omega >= BAND_RAD_S[0]) & (omega <= BAND_RAD_S[1])
    return omega[band], transforms[..., band] * math.sqrt(step_s / (np.pi * (window @ window)))


def cross_spectra(seen: Observation, segment_s: float = SEGMENT_S) -> CrossSpectra | None:
    """The motions' cross-spectra by Welch's method, course by course; None without a usable segment.

    Segments in a turn or a gap are left out. Without a heading the bow points north.
    """
    length, known = round(segment_s / seen.step_s), np.isfinite(seen.motion)
    if len(known) < length:
        return None
    columns = [int(c) for c in np.flatnonzero(known.sum(axis=0) >= max(known.sum(axis=0).max() / 2, 1))]
    if not columns:
        return None

    def segments(series: Array) -> Array:
        return sliding_window_view(series, length, axis=0)[:: -(length // HOPS)]

    direction = _filled(np.cos(np.radians(seen.heading_deg))) + 1j * _filled(
        np.sin(np.radians(seen.heading_deg))
    )
    weights = hann(length) ** 2 / np.sum(hann(length) ** 2)
    bows = segments(direction if direction.any() else direction + 1) @ weights
    speeds = segments(_filled(seen.speed_m_s)) @ weights
    whole = segments(np.logical_or.reduce(~known[:, columns], axis=1)).mean(axis=1) <= MOST_MISSING
    usable = whole & (abs(bows) > math.cos(math.radians(STEADY_DEG)))
    motion = segments(np.column_stack([_filled(seen.motion[:, column]) for column in columns]))
    omega, transforms = segment_transforms(motion, seen.step_s)
    courses: list[CourseSpectra] = []
    while usable.any() and len(courses) < MOST_COURSES:
        alike = (abs(np.angle(bows[:, None] * bows.conj(), deg=True)) < SAME_DEG) & usable
        alike &= abs(speeds[:, None] - speeds) < SAME_M_S
        chosen = alike[(alike.sum(axis=1) * usable).argmax()]
        matrices = np.einsum("sif,sjf->fij", transforms[chosen], transforms[chosen].conj()) / chosen.sum()
        heading_deg = float(np.angle(bows[chosen].sum(), deg=True))
        courses.append(
            CourseSpectra(heading_deg, float(speeds[chosen].mean()), chosen.sum() / HOPS, matrices)
        )
        usable &= ~chosen
    return CrossSpectra(columns, omega, courses) if courses else None
