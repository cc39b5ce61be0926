"""Checks every forecast against what then happens. The errors set the spread and the blend of predictors."""

import numpy as np
from scipy import linalg, optimize

from core.samples import Array

CHECKED_LEADS_S = (0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120)
# From slow to fast: memory, how many seconds of evidence the slower estimate counts for, and how widely
# leads are pooled (in octaves).
MEMORIES_S = np.array([900.0, 180.0, 35.0])
PRIORS_S = (60.0, 150.0, 50.0)
POOLING = (0.6, 1.2, 2.5)
UNVERIFIED_RATIO = 1.2  # fitted residuals understate real errors
BLEND_LEADS_S = 15.0
BLEND_MEMORY_S = 500.0
BLEND_PRIOR_S = 300.0
TRUSTED_R2 = 0.25


class Verifier:
    """Arrays run (lead, forecast, channel). The forecasts are the members' and, last, their blend."""

    def __init__(self, step_s: float, steps: int, forecasts: int, channels: int) -> None:
        leads = np.unique(np.maximum(np.round(np.array(CHECKED_LEADS_S) / step_s), 1).astype(int))
        self.leads = leads[leads <= steps]
        self._step_s, self._leads_s = step_s, self.leads * step_s
        shape = (len(self.leads), forecasts, channels)
        self._pending = np.full((self.leads[-1] + 1, *shape), np.nan, np.float32)
        self._squares = np.zeros((len(MEMORIES_S), *shape))
        self._seconds = np.zeros((len(MEMORIES_S), len(self.leads), 1, channels))
        self._moments = np.zeros((3, channels))  # of the measurement itself, with the slowest memory
        self._products = np.zeros((channels, forecasts - 1, forecasts - 1))
        self._products_s = 0.0
        self._blend_leads = int(np.searchsorted(self._leads_s, BLEND_LEADS_S, "right"))
        self._keep = np.exp(-step_s / MEMORIES_S).reshape(-1, 1, 1, 1)
        octaves = np.log2(self._leads_s[:, None] / self._leads_s)
        pools = np.exp(-0.5 * (octaves / np.reshape(POOLING, (-1, 1, 1))) ** 2)
        self._pools = pools / pools.sum(axis=2, keepdims=True)
        self._between = np.array(
            [np.interp(np.arange(1, steps + 1), self.leads, at) for at in np.eye(len(self.leads))]
        )
        self._each_lead = np.arange(len(self.leads))

    def issue(self, row: int, means: Array) -> None:
        """Notes forecasts of shape (forecast, channel, steps) made at this row."""
        slots = (row + self.leads) % len(self._pending)
        self._pending[slots, self._each_lead] = means.transpose(2, 0, 1)[self.leads - 1]

    def verify(self, row: int, measured: Array) -> None:
        """To be called for every row, with NaN where nothing was measured."""
        due = self._pending[row % len(self._pending)]
        errors = due - measured
        due[:] = np.nan
        known = errors == errors
        errors[~known] = 0.0
        self._squares *= self._keep
        self._squares += self._step_s * errors**2
        self._seconds *= self._keep
        self._seconds += self._step_s * known[:, :1]
        if known[0].all():
            self._moments = self._keep[0, 0] * self._moments + measured ** np.arange(3)[:, None]
            members, keep = errors[: self._blend_leads, :-1].T, 1 - self._step_s / BLEND_MEMORY_S
            self._products = keep * self._products + members @ members.transpose(0, 2, 1)
            self._products_s = keep * self._products_s + self._step_s

    def forget(self, keep: float) -> None:
        """The ship has changed her course or speed, so the record says less about what comes."""
        for sums in (self._squares[:-1], self._seconds[:-1], self._moments, self._products):
            sums *= keep
        self._products_s *= keep

    def sigma(self, forecast: int, model_variance: Array) -> Array:
        """Error σ (channel, steps): the model's own, scaled to the errors really made, slowly and quickly."""
        ratios = self._pools @ (self._squares[:, :, forecast] / model_variance.T[self.leads - 1])
        seconds = self._pools @ self._seconds[:, :, 0]
        ratio: Array | float = UNVERIFIED_RATIO
        for total, evidence_s, prior_s in zip(ratios, seconds, PRIORS_S, strict=True):
            ratio = (total + prior_s * ratio) / (evidence_s + prior_s)
        return np.sqrt(model_variance * (np.transpose(ratio) @ self._between))

    def shares(self, prior: Array) -> Array:
        """The blend (member, channel) that would lately have erred least, drawn toward `prior`."""
        shares = np.tile(prior[:, None], len(self._products))
        for channel, products in enumerate(self._products):
            if products[0, 0] <= 1e-12:
                continue
            products = products / products[0, 0]
            # Regress the first member's error on how the others differ from it.
            gain = products[0, 0] - products[0, 1:]
            apart = products[1:, 1:] - products[0, 1:] + gain[:, None]
            pull = np.diag(apart) * BLEND_PRIOR_S / self._products_s + 1e-6
            root = linalg.cholesky(apart + np.diag(pull), lower=True, check_finite=False)
            others = optimize.nnls(root.T, np.linalg.solve(root, gain + pull * prior[1:]))[0]
            others /= max(others.sum(), 1.0)
            shares[:, channel] = 1 - others.sum(), *others
        return shares

    def trusted_s(self, forecast: int, channels: list[int]) -> float:
        """The lead up to which each of these channels has lately been forecast with some skill."""
        count, total, squares = self._moments[:, channels]
        variance = squares / np.maximum(count, 1) - (total / np.maximum(count, 1)) ** 2
        seconds = self._seconds[0, :, 0][:, channels]
        errors = self._squares[0, :, forecast][:, channels]
        good = ((errors < (1 - TRUSTED_R2) * variance * seconds) & (seconds > 20)).all(axis=1)
        return float(self._leads_s[np.logical_and.accumulate(good)].max(initial=0.0))
