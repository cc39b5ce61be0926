"""All channels together, through their cross-correlations.

Several estimates of the same correlations err in different ways, so their mean forecasts better than any one.
"""

import numpy as np

from core.predictors import autoregression, cross_spectrum, manoeuvres
from core.predictors.base import FitFailed, Model, Training
from core.types.samples import Array

PAST_S = 40.0
RECENT_PAST_S = 16.0
RECENT_MEMORY_S = 150.0
ASSUMED_NOISE = (1e-5, 1e-3, 3e-2, 0.5)  # as variances, the motion's being 1
PLAIN_WIDTH = 6  # the motions and their rates
STABLE_VARIANCE = 3.0  # of a forecast and its error together; 1 if the model is right
SPECTRAL_SHARE = 0.18  # of each spectral estimate; the autoregression has the rest
WHITENING_S = 10.0  # the longest below
# Whitening length in s, whether it is joint, and the lag windows' reach (own, cross) in s for 15 min of data.
SPECTRAL_ESTIMATES = ((WHITENING_S, False, 50.0, 40.0), (2.0, True, 70.0, 60.0), (8.0, True, 60.0, 50.0))


class _Scaled:
    """Training data at zero mean and unit variance, with its shrunk autoregression."""

    def __init__(self, training: Training, values: Array, weights: Array, past_s: float) -> None:
        self.outputs, self.width = training.outputs, values.shape[1]
        self.level, self.sigma, self.series = _standardised(values, weights)
        self.count = weights.sum() ** 2 / (weights @ weights)
        least = training.rows(WHITENING_S)
        self.order = max(min(training.rows(past_s), int(self.count / (3 * self.width))), least)
        self.products = autoregression.gram(self.series, weights, self.order)
        count = max(self.count - self.order, self.count / 2)
        # A fit to growing or very clean motion can be unstable; assuming more noise tames it.
        for noise in ASSUMED_NOISE:
            self.products.flat[:: len(self.products) + 1] += noise
            coefficients, innovation = autoregression.shrunk_coefficients(
                self.products, self.width, count, training.step_s
            )
            self.forward = autoregression.run_forward(coefficients, training.steps)
            self._root = autoregression.error_root(self.forward, innovation)
            last = self.forward[-1]
            forecast = ((last @ self.products[self.width :, self.width :]) * last).sum(axis=1)
            if (forecast + (self._root[:, -1] ** 2).sum(axis=1) < STABLE_VARIANCE).all():
                self._noise = noise
                return
        raise FitFailed("it is unstable")

    def widen(self, values: Array, weights: Array, order: int) -> None:
        """Adds columns that the autoregression does not read. `products` then reach only `order` lags."""
        level, sigma, series = _standardised(values, weights)
        self.level, self.sigma = np.append(self.level, level), np.append(self.sigma, sigma)
        self.series, self.width = np.hstack([self.series, series]), len(self.level)
        self.products = autoregression.gram(self.series, weights, order)
        self.products.flat[:: len(self.products) + 1] += self._noise

    def by_lag(self) -> Array:
        """The autoregression's weights (steps, outputs, lags, its columns), newest lag first."""
        return self.forward[:, : self.outputs].reshape(len(self.forward), self.outputs, self.order, -1)

    def model(self, by_lag: Array) -> Model:
        steps, size = len(by_lag), self.sigma[: self.outputs, None, None]
        scaled = by_lag[:, :, ::-1] / self.sigma
        weights = scaled.transpose(1, 0, 3, 2).reshape(self.outputs, steps, -1) * size
        root = self._root[: self.outputs] * size
        rows = self.outputs * steps
        return Model(self.level, weights.reshape(rows, -1), root.reshape(rows, -1), self.outputs)


def _standardised(values: Array, weights: Array) -> tuple[Array, Array, Array]:
    level = np.average(values, axis=0, weights=weights)
    sigma = np.sqrt(np.average((values - level) ** 2, axis=0, weights=weights)) + 1e-6
    return level, sigma, (values - level) / sigma


def fit(training: Training) -> Model:
    """A model of all channels together: the mean of an autoregression and three spectral estimates.

    The autoregression reads no drifting column: it would lean on them hardest, and could be made unstable.
    """
    weights, steady = training.relevance(), training.steady
    data, calming = _Scaled(training, steady, weights, PAST_S), manoeuvres.taps(training.step_s)
    first = data.width  # of the drifting columns
    if training.drifting:
        waves = manoeuvres.removed(training.values[:, first:], calming)
        data.widen(waves, weights, training.rows(WHITENING_S))
    past = min(training.rows(PAST_S), len(weights) // 2)
    by_lag = np.zeros((training.steps, data.outputs, past, data.width))
    own_share = 1 - SPECTRAL_SHARE * len(SPECTRAL_ESTIMATES)
    by_lag[:, :, : data.order, :first] = own_share * data.by_lag()
    # More data can resolve more detail.
    growth = (data.count * training.step_s / 900) ** 0.3 / training.step_s
    growth *= min(PLAIN_WIDTH / data.width, 1.0) ** 1.2  # and more channels less
    size = 2 * max(training.rows(128.0), past + training.steps + 1)
    drift = cross_spectrum.drift_filter(training.step_s)
    for whitening_s, jointly, own_s, cross_s in SPECTRAL_ESTIMATES:
        order = max(training.rows(whitening_s), 2)
        taps = cross_spectrum.whitening_filter(data.products, data.width, order, jointly)
        reaches = (own_s * growth, cross_s * growth)
        covariance = cross_spectrum.covariances(data.series, weights, taps, reaches, size, drift)
        kriged = cross_spectrum.kriging_weights(covariance, past, training.steps, data.outputs)
        by_lag += SPECTRAL_SHARE * kriged.reshape(by_lag.shape)
    return data.model(manoeuvres.folded(by_lag, first, calming) if training.drifting else by_lag)


def fit_recent(training: Training) -> Model:
    """An autoregression with a short memory, for changes that heading and speed do not announce."""
    values = training.steady[-training.rows(4 * RECENT_MEMORY_S) :]
    age_s = training.step_s * np.arange(len(values))[::-1]
    weights = training.relevance()[-len(values) :] * np.exp(-age_s / RECENT_MEMORY_S)
    data = _Scaled(training, values, weights, RECENT_PAST_S)
    return data.model(data.by_lag())
