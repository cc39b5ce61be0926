"""A filter that keeps the ship's manoeuvres out of a model that reads her velocities and rate of turn.

A record of holding station says nothing of slow change, so a model fitted to it answers one wildly.
"""

import numpy as np
from scipy import linalg

from core.types.samples import Array

MEMORY_S = 2.0  # a longer one leaves more of the waves' news, and more of a manoeuvre's first seconds


def taps(step_s: float) -> Array:
    """The filter's taps, newest lag first. A steady value and a steady acceleration both give zero."""
    decay = np.exp(-np.arange(round(3 * MEMORY_S / step_s) + 1) * step_s / MEMORY_S)
    once = np.append(1.0, -decay / decay.sum())
    return np.convolve(once, once)


def removed(values: Array, taps: Array) -> Array:
    """The columns of `values` (rows, columns) through the filter, as if each had stood still before."""
    return np.column_stack([np.convolve(each - each[0], taps)[: len(values)] for each in values.T])


def folded(by_lag: Array, first: int, taps: Array) -> Array:
    """Weights (…, lags, columns), newest lag first, with the filter built into the columns from `first`."""
    lags = by_lag.shape[-2]
    whole = np.zeros((*by_lag.shape[:-2], lags + len(taps) - 1, by_lag.shape[-1]))
    whole[..., :lags, :first] = by_lag[..., :first]
    whole[..., first:] = linalg.convolution_matrix(taps, lags) @ by_lag[..., first:]
    return whole
