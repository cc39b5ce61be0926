"""What a predictor is given and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.types.samples import Array


@dataclass(frozen=True)
class Training:
    """What a predictor is fitted to: past motion `values` (rows, columns) on an even grid, oldest first.

    The first `outputs` columns are to be forecast, `steps` rows ahead.
    """

    values: Array
    outputs: int
    step_s: float
    steps: int
    weights: Array | None = None  # per row, up to 1: how like the present the ship's course was then
    drifting: int = 0  # the last so many columns follow the ship's manoeuvres as well as the waves

    def relevance(self) -> Array:
        """Each row's weight (rows,); all 1 if none were given."""
        return np.ones(len(self.values)) if self.weights is None else self.weights

    @property
    def steady(self) -> Array:
        """The columns (rows, any) of `values` that do not drift."""
        return self.values[:, : self.values.shape[1] - self.drifting]

    def rows(self, seconds: float) -> int:
        """The number of grid rows in `seconds`."""
        return round(seconds / self.step_s)


@dataclass(frozen=True)
class Model:
    """A forecast that is linear in the recent past, with Gaussian errors.

    Vectors run channel by channel. `root @ root.T` is the covariance of the errors over leads and channels.
    """

    level: Array  # (inputs,)
    weights: Array  # (outputs × steps, inputs × past)
    root: Array  # (outputs × steps, any)
    outputs: int

    @cached_property
    def past(self) -> int:
        """The number of past rows that a forecast reads."""
        return self.weights.shape[1] // len(self.level)

    @cached_property
    def _quick(self) -> Array:
        """The weights as a stack of blocks: one a channel if the channels are apart, else one in all."""
        if self.outputs == len(self.level):
            blocks = self.weights.reshape(self.outputs, -1, self.outputs, self.past)
            own = np.einsum("cscp->csp", blocks)
            if np.count_nonzero(own) == np.count_nonzero(blocks):
                return np.ascontiguousarray(own, np.float32)
        return np.ascontiguousarray(self.weights[None], np.float32)

    def mean(self, recent: Array) -> Array:
        """The forecast mean (outputs, steps), from `recent` (rows, columns) laid out as in training."""
        quick, level = self._quick, self.level[:, None]
        centred = (recent.T[: len(level), -self.past :] - level).astype(np.float32, order="C")
        return (quick @ centred.reshape(len(quick), -1, 1)).reshape(self.outputs, -1) + level[: self.outputs]


class FitFailed(Exception):
    """Raised by a predictor that has no trustworthy model to offer. The message says why."""


Fit = Callable[[Training], Model]


def per_channel(values: Array, fit: Callable[[Array], tuple[Array, Array]]) -> Model:
    """One model from separate fits to the columns of `values` (rows, channels).

    `fit` turns a centred series into weights (steps, past) and an error root (steps, any).
    """
    level = values.mean(axis=0)
    weights, roots = zip(*(fit(np.ascontiguousarray(series)) for series in (values - level).T), strict=True)
    return Model(level, _diagonal(weights), _diagonal(roots), len(level))


def _diagonal(blocks: Sequence[Array]) -> Array:
    """Blocks of one shape along a diagonal. scipy's `block_diag` takes as long as a small fit."""
    count, (rows, columns) = len(blocks), blocks[0].shape
    whole = np.zeros((count, rows, count, columns))
    whole[range(count), :, range(count)] = blocks
    return whole.reshape(count * rows, -1)
