"""Keeps a predictor fitted to the history and issues its forecasts."""

import math
from functools import lru_cache

import numpy as np

from core.forecast import MARGIN, Forecast
from core.history import History
from core.predictors import PREDICTORS
from core.predictors.base import Model, Training
from core.samples import CHANNELS, Array

REFIT_S = 20.0
PATHS = 512


@lru_cache(maxsize=8)
def _draws(size: int) -> Array:
    """The same draws every time, so that the chance moves only when the forecast does."""
    half = np.random.default_rng(1).standard_normal((size, PATHS // 2), np.float32)
    return np.hstack([half, -half])


class Forecaster:
    def __init__(self, predictor: str, columns: list[int], step_s: float, reach_s: float) -> None:
        self.columns = columns
        self.channels = tuple(CHANNELS[column] for column in columns if column < len(CHANNELS))
        self._fit = PREDICTORS[predictor]
        self._steps = math.ceil(reach_s / step_s) + MARGIN + 1
        self._model: Model | None = None
        self._fitted_s = -math.inf

    def update(self, history: History, noise: Array) -> Forecast:
        outputs, recent = len(self.channels), history.recent(self.columns)
        if self._model is None or history.time_s - self._fitted_s >= REFIT_S:
            self._model = self._fit(Training(recent, outputs, history.step_s, self._steps))
            root = self._model.root.astype(np.float32)
            self._errors = (root @ _draws(root.shape[1])).reshape(outputs, self._steps, PATHS)
            self._fitted_s = history.time_s
        mean = np.hstack([recent[-MARGIN:, :outputs].T, self._model.mean(recent)])
        scale = np.ones((outputs, self._steps), np.float32)
        noise = noise[self.columns[:outputs]]
        return Forecast(history.time_s, history.step_s, self.channels, mean, self._errors, scale, noise)
