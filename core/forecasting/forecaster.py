"""Keeps every predictor fitted to the history and verified, and issues calibrated forecasts."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.forecasting.calibration import Verifier
from core.forecasting.ensemble import unit_errors, variance_of
from core.forecasting.forecast import MARGIN, Forecast
from core.forecasting.lean import LeanFinder
from core.motion.history import History
from core.motion.screening import FURTHER
from core.predictors import AUTO, JOINT, MEMBERS
from core.predictors.base import FitFailed, Model, Training
from core.types.samples import CHANNELS, Array

FIRST_FIT_S = 90.0
REHEARSAL_S = 240.0  # a new forecaster earns its record on this much of the past
REBLEND_S = 10.0
KEPT_PER_CHANGE = 0.8  # of the verified record, at each step of a turn
SURPRISE_SIGMAS = 5.0
LEAST_SURPRISE = 0.03  # m or degrees: a few steps of a sensor's resolution
NAMES = (*MEMBERS, AUTO)
PRIOR_SHARES = np.array([member.share for member in MEMBERS.values()])


class Basis(NamedTuple):
    """The blend's newest means, and the joint model with its error variances."""

    mean: Array
    model: Model
    variance: Array


class Forecaster:
    """Every predictor for some columns of one history. It begins by forecasting `rehearsal_s` of the past."""

    def __init__(
        self,
        history: History,
        columns: list[int],
        reach_s: float,
        rehearsal_s: float = REHEARSAL_S,
        predecessor: "Forecaster | None" = None,
    ) -> None:
        self.columns = columns
        self.motion_columns = [column for column in columns if column < len(CHANNELS)]
        self.channels = tuple(CHANNELS[column] for column in self.motion_columns)
        self.failures: dict[str, str] = {}
        self._step_s = history.step_s
        self.steps = math.ceil(reach_s / history.step_s) + MARGIN + 1
        self._verifier = Verifier(history.step_s, self.steps, len(NAMES), len(self.channels))
        self._models: dict[str, Model] = {}
        self._variances: dict[str, Array] = {}
        self._errors: dict[str, Array] = {}
        self._due = dict.fromkeys(NAMES, 0.0)  # the row at which each is next fitted
        self._changes, self._retractions = history.course.changes, history.retractions
        self._scale: Array | None = None
        self._patience = 0  # rows by which a fit may be overdue in the next update
        self.surprised_s = -math.inf  # when the motion last strayed far outside the forecast
        self._means = np.zeros((len(NAMES), len(self.channels), MARGIN + self.steps))
        self._time_s = history.time_s
        rehearsal_s = min(history.length(columns) * history.step_s - FIRST_FIT_S, rehearsal_s)
        self._row = history.count - 1 - max(round(rehearsal_s / history.step_s), 0)
        self.update(history, rehearsing=True)
        if predecessor and predecessor.columns == columns:
            self._verifier.inherit(predecessor._verifier)
            self.surprised_s = predecessor.surprised_s
            self._rescale()

    def update(self, history: History, rehearsing: bool = False) -> None:
        """Catches up with the history."""
        if history.count == self._row:
            return
        if history.course.changes != self._changes:
            self._verifier.forget(KEPT_PER_CHANGE ** (history.course.changes - self._changes))
            self._changes = history.course.changes
            self._due = {name: min(due, history.count + 5 / self._step_s) for name, due in self._due.items()}
        if history.retractions != self._retractions:
            self._retractions, self._due = history.retractions, dict.fromkeys(NAMES, 0.0)
        rows = history.measured_rows(self.motion_columns, history.count - self._row)
        if self._scale is not None and 0 < len(rows) <= 4:
            misses = abs(rows.T - self._means[-1, :, MARGIN : MARGIN + len(rows)])
            if (misses > SURPRISE_SIGMAS * self._scale[:, : len(rows)] + LEAST_SURPRISE).any():
                self.surprised_s = history.time_s
        for back, measured in zip(range(len(rows))[::-1], rows, strict=True):
            self._row += 1
            self._verifier.verify(self._row, measured)
            if back == 0 or (
                rehearsing and back % round(1 / self._step_s) == 0 and not np.isnan(measured).any()
            ):
                self._refit(history, back)
                self._issue(history, back)
        self._time_s = history.time_s
        self._rescale()

    def _rescale(self) -> None:
        if JOINT not in self.failures:
            self._scale = self._verifier.sigma(NAMES.index(AUTO), self._variances[JOINT]).astype(np.float32)

    def forecast(self, name: str, noise: Array) -> Forecast | None:
        """That predictor's calibrated forecast, or None if its fit has failed. `noise` is each column's σ."""
        if name in self.failures:
            return None
        source, index = JOINT if name == AUTO else name, NAMES.index(name)
        if source not in self._errors:
            self._errors[source] = unit_errors(self._models[source], self._models[JOINT])
        sigma = self._scale
        if name != AUTO or sigma is None:
            sigma = self._verifier.sigma(index, self._variances[source]).astype(np.float32)
        noise = noise[self.motion_columns]
        mean, errors = self._means[index], self._errors[source]
        return Forecast(self._time_s, self._step_s, self.channels, mean, errors, sigma, noise)

    def hindcast(self, history: History, time_s: float, noise: Array) -> Forecast | None:
        """What the present joint model and spread would have forecast at an earlier time, if it can say."""
        back = math.ceil((history.time_s - time_s) / self._step_s - 1e-6)
        if (now := self.forecast(AUTO, noise)) is None or back < 0:
            return None
        model = self._models[JOINT]
        if history.length(self.columns) - back < max(model.past, MARGIN):
            return None
        recent = history.rows(self.columns, max(model.past, MARGIN), back)
        mean = np.concatenate([recent[-MARGIN:, : len(self.channels)].T, model.mean(recent)], axis=1)
        return replace(now, time_s=history.time_s - back * self._step_s, mean=mean)

    def put_off_fits(self) -> None:
        """Lets the fits wait for one update, in which other long work has come first."""
        self._patience = round(3 / self._step_s)

    def basis(self) -> Basis | None:
        """What the wave radar builds on; None if the joint fit has failed."""
        if JOINT in self.failures:
            return None
        return Basis(self._means[-1], self._models[JOINT], self._variances[JOINT])

    def trusted_s(self, name: str, channels: list[str]) -> float:
        """The lead up to which that predictor has lately had skill in all of `channels`."""
        return min(self._trusted_s[NAMES.index(name), self.channels.index(each)] for each in channels).item()

    def _refit(self, history: History, back: int) -> None:
        if self._row >= self._due[AUTO]:
            self._shares = self._verifier.shares(PRIOR_SHARES)
            self._trusted_s = self._verifier.trusted_s()
            self._due[AUTO] = self._row + REBLEND_S / self._step_s
        patience, self._patience = self._patience, 0
        if not (due := [name for name in MEMBERS if self._row >= self._due[name] + patience]):
            return
        values = history.rows(self.columns, back=back)
        weights = history.relevance(self.columns, len(values), back)
        drifting = sum(column >= FURTHER for column in self.columns)
        training = Training(values, len(self.channels), self._step_s, self.steps, weights, drifting)
        # A fit on little relevant data is outdated sooner.
        lasts_s = max(float(weights.sum()) * self._step_s / 15, 10.0)
        # One at a time once all have a model, so that no update takes long.
        for name in [min(due, key=self._due.__getitem__)] if self._models else due:
            self._due[name] = self._row + min(MEMBERS[name].refit_s, lasts_s) / self._step_s
            self._fit(name, training)

    def _fit(self, name: str, training: Training) -> None:
        try:
            model = MEMBERS[name].fit(training)
            variance = variance_of(model)
            if not (np.isfinite(model.weights).all() and np.isfinite(variance).all()):
                raise FitFailed("its numbers overflowed")
            if name == JOINT:
                self._leans = LeanFinder(model, self.columns, self._step_s)
        except (FitFailed, np.linalg.LinAlgError) as error:
            self.failures[name] = str(error) if isinstance(error, FitFailed) else "its equations are singular"
            self._models.pop(name, None)
        else:
            self._models[name], self._variances[name] = model, variance
            self.failures.pop(name, None)
        if name == JOINT:
            self._errors.clear()
        self._errors.pop(name, None)
        if JOINT in self.failures:
            self.failures = dict.fromkeys(NAMES, self.failures[JOINT])
            self._due = dict.fromkeys(NAMES, self._row + 10 / self._step_s)
        else:
            self.failures.pop(AUTO, None)

    def _issue(self, history: History, back: int) -> None:
        if JOINT in self.failures:
            return
        recent = history.rows(self.columns, self._leans.past, back)
        self._means = np.empty_like(self._means)  # forecasts already issued keep the old one
        self._means[:, :, :MARGIN] = recent[-MARGIN:, : len(self.channels)].T
        ahead = self._means[:, :, MARGIN:]
        if lean := self._leans.find(recent):
            recent = recent - lean.past
        recent = recent[-max(model.past for model in self._models.values()) :]
        for index, name in enumerate(MEMBERS):
            ahead[index] = self._models[name].mean(recent) if name in self._models else ahead[0]
        # Motion unlike its training can make a model run wild, and its errors would swell the bands for long.
        level, members = self._models[JOINT].level[: len(self.channels), None], ahead[:-1]
        swing = abs(np.ascontiguousarray(recent.T[: len(level)]) - level).max(axis=1, keepdims=True)
        reach = 2 * swing + 3 * np.sqrt(self._variances[JOINT][:, -1:])
        np.minimum(np.maximum(members, level - reach), level + reach, out=members)
        if lean:
            members += lean.ahead
        ahead[-1] = np.einsum("mc,mcs->cs", self._shares, members)
        self._verifier.issue(self._row, ahead)
