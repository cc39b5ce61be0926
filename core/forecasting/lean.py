"""Finds a slow change of heel or trim that the fits have not seen, as when a crane slews its load.

A model that knows only waves takes it for a huge one, in every channel. But it shows in the model's errors
one row ahead, which are otherwise noise, and is estimated from them by least squares.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.predictors.base import Model
from core.types.samples import CHANNELS, HEAVE, Array

LOOK_S = 30.0  # of errors
BENDS_S = np.array([90.0, 50.0, 35.0, 24.0, 16.0, 10.0, 5.0])  # how long ago its pace may have changed
USUAL = (0.05, 2.0, 1.0)  # by channel, in m and degrees; sensors filter most of a level out of heave
USUAL_S = 70.0  # the time that such a lean takes
DOUBTED, BELIEVED = 35.0, 55.0  # its χ², of which waves alone give about 8
MOST_GROWTH = 1.1  # of the columns' sums of squares on average, when the lean is taken out
GOES_ON_S = 6.0


class Lean(NamedTuple):
    """The slow part of the recent rows (rows, columns), and of those to come (channels, steps)."""

    past: Array
    ahead: Array


class LeanFinder:
    """Looks for a lean as one model sees it. `columns` are those of the history that the model reads."""

    def __init__(self, model: Model, columns: list[int], step_s: float) -> None:
        self._model, steps = model, len(model.weights) // model.outputs
        self.past = model.past + round(LOOK_S / step_s)  # the rows that `find` reads
        taps = np.zeros((model.outputs, len(columns), model.past + 1))
        taps[:, :, :-1] = -model.weights[::steps].reshape(model.outputs, len(columns), -1)
        taps[:, : model.outputs, -1] = np.eye(model.outputs)
        first = model.root[::steps]
        spread = np.linalg.cholesky(first @ first.T + 1e-10 * np.eye(model.outputs))
        self._taps = np.linalg.solve(spread, taps.reshape(model.outputs, -1)).T
        self._shapes = _shapes(columns, model.outputs, self.past, steps, step_s)
        self._signs = self._errors(self._shapes.past).reshape(len(self._shapes.past), -1)
        self._solver = np.linalg.inv(self._signs @ self._signs.T + np.eye(len(self._signs)))

    def find(self, recent: Array) -> Lean | None:
        """The lean in the newest `past` rows (rows, columns); None if waves explain them."""
        if len(recent) < self.past:
            return None
        errors = self._errors(centred := recent - self._model.level).ravel()
        sizes = self._solver @ (told := self._signs @ errors)
        # What is left over tells if all errors have grown, as in a turn.
        explained = told @ sizes
        score = explained / max((errors @ errors - explained) / len(errors), 1.0)
        if not score > DOUBTED:
            return None
        sizes *= min((score - DOUBTED) / (BELIEVED - DOUBTED), 1.0)
        lean = Lean(*(np.tensordot(sizes, each, 1) for each in self._shapes))
        # A model that is wrong in other ways can point to a lean which the motion plainly has not.
        before, after = ((rows**2).sum(axis=0) for rows in (centred, centred - lean.past))
        return lean if np.mean(after / (before + 1e-12)) <= MOST_GROWTH else None

    def _errors(self, centred: Array) -> Array:
        """The errors one row ahead (…, rows, channels) of rows (…, rows, columns), as unit noise."""
        spans = sliding_window_view(centred, self._model.past + 1, axis=-2)
        return spans.reshape(*spans.shape[:-2], -1) @ self._taps


def _shapes(columns: list[int], channels: int, rows: int, steps: int, step_s: float) -> Lean:
    """The leans of usual size that any other is a sum of, stacked: a level, and ramps from each bend."""
    since_s = step_s * np.arange(1 - rows, 1) + BENDS_S[:, None]
    leans = np.vstack([np.ones(rows), np.maximum(since_s, 0) / USUAL_S])
    paces = np.vstack([np.zeros(rows), (since_s > 0) / USUAL_S])
    goes_on_s = GOES_ON_S * -np.expm1(-step_s * np.arange(1, steps + 1) / GOES_ON_S)
    past = np.zeros((channels, len(leans), rows, len(columns)))
    ahead = np.zeros((channels, len(leans), channels, steps))
    for place, column in enumerate(columns[:channels]):
        has_rate = (rate := column + len(CHANNELS)) in columns
        if has_rate and CHANNELS[column] == HEAVE:
            continue  # a bias in that rate would pass for a far larger level
        past[place, :, :, place] = USUAL[column] * leans
        ahead[place, :, place] = USUAL[column] * (leans[:, -1:] + paces[:, -1:] * goes_on_s)
        if has_rate:
            past[place, :, :, columns.index(rate)] = USUAL[column] * paces
    return Lean(np.concatenate(past), np.concatenate(ahead))
