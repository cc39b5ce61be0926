"""The present motion: cross-spectra and means of the last 20 minutes."""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np
from scipy import fft

from core.motion.grid import SLOWEST_PERIOD_S
from core.motion.screening import Screen
from core.motion.slow_channel import SlowChannel
from core.motion.spline import spline_through
from core.motion.stretches import stretches
from core.planning.motion import MotionSpectra
from core.types.errors import InputError
from core.types.operation import QUANTITIES
from core.types.samples import CHANNELS, Array, Sample

SPAN_S, LEAST_S = 1200.0, 170.0
STEP_S, HIGHEST_HZ = 0.2, 1.0
LONGEST_LAG_S = 200.0
EDGE_S = 2.0
CLOSEST_S = 0.045  # faster sensors are thinned


def present_motion(samples: Iterable[Sample], channels: list[str]) -> tuple[MotionSpectra, float]:
    """The spectra of the last 20 minutes of samples, and the seconds of sound measurement behind them."""
    values = _gridded(_latest(samples, channels), channels)
    known = np.isfinite(values.sum(axis=1))
    if (measured_s := float(known.sum() * STEP_S)) < LEAST_S:
        raise InputError(f"planning needs 3 min of sound motion in the last 20, and has {measured_s:.0f} s")
    # A cut edge would spread into high frequencies, and so into the heave rate.
    taper = np.zeros(len(values))
    for start, stop in stretches(known):
        inward = np.minimum(np.arange(stop - start), np.arange(stop - start)[::-1]) + 0.5
        taper[start:stop] = np.sin(math.pi / 2 * np.minimum(inward * STEP_S / EDGE_S, 1))
    means = values[known].mean(axis=0)
    lags = round(LONGEST_LAG_S / STEP_S)
    size = fft.next_fast_len(len(values) + lags)
    lines = fft.fft(np.nan_to_num(values - means) * taper[:, None], size, axis=0)
    covariance = fft.ifft(lines[:, :, None] * lines[:, None, :].conj(), axis=0) / (taper @ taper)
    lag = np.r_[0:lags, -lags:0]
    u = abs(lag) / lags
    parzen = np.where(u < 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3)
    bands = fft.fft(covariance[lag] * parzen[:, None, None], axis=0)[: round(2 * LONGEST_LAG_S * HIGHEST_HZ)]
    bands[0] /= 2  # the others stand for their negative twins too
    return MotionSpectra(channels, math.pi / LONGEST_LAG_S, bands / lags, means), measured_s


def _latest(samples: Iterable[Sample], channels: list[str]) -> list[Sample]:
    """The last SPAN_S, at the pace of the slowest of these channels."""
    kept: deque[Sample] = deque()
    slow = SlowChannel()
    for sample in (each for each in samples if math.isfinite(each.time_s)):
        if slow.passes_over(sample) and not _has(sample, channels):
            continue
        if not kept or sample.time_s >= kept[-1].time_s + CLOSEST_S:
            kept.append(sample)
            while kept[0].time_s < sample.time_s - SPAN_S:
                kept.popleft()
    if len(kept) < 3:
        raise InputError("planning needs 3 min of motion")
    return list(kept)


def _has(sample: Sample, channels: list[str]) -> bool:
    return all(getattr(sample, name) is not None for name in channels)


def _gridded(samples: list[Sample], channels: list[str]) -> Array:
    """NaN in gaps, and where the sensor was frozen or erratic."""
    time_s = np.array([sample.time_s for sample in samples]) - samples[0].time_s
    if (period_s := float(np.median(np.diff(time_s)))) > SLOWEST_PERIOD_S:
        raise InputError(f"a sample every {period_s:.1f} s is too slow for planning")
    screen, longest_s = Screen(), max(0.8, 1.6 * period_s)
    pairs = zip(time_s.tolist(), samples, strict=True)
    rows = np.array([reading for at_s, sample in pairs for reading in screen.push(at_s, sample, period_s)])
    grid_s = np.arange(0, time_s[-1], STEP_S)
    values = np.full((len(grid_s), len(channels)), np.nan)
    for index, name in enumerate(channels):
        column = CHANNELS.index(name)
        good = np.isfinite(rows[:, column + 1])
        if not good.any():
            raise InputError(f"the limits need {QUANTITIES[name].name}, which was not measured")
        at_s, series = rows[good, 0], rows[good, column + 1]
        for start, stop in stretches(np.diff(at_s) <= longest_s):
            inside = slice(*np.searchsorted(grid_s, at_s[[start, stop]]))
            spline = spline_through(at_s[start : stop + 1], series[start : stop + 1])
            values[inside, index] = spline(grid_s[inside])
        for frozen, since_s in screen.retractions:
            if frozen == column:
                until_s = at_s[np.append(np.diff(at_s) > longest_s, True) & (at_s >= since_s)][:1]
                values[(grid_s >= since_s) & (grid_s <= until_s.max(initial=since_s)), index] = np.nan
    return values
