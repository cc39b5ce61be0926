"""Holds the rates and the further channels against the motion, row by row.

A model leans on them heavily, so one that fails must leave the history before the next forecast reads it.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.motion.history import History
from core.motion.screening import FURTHER
from core.types.samples import CHANNELS, Array

GROUPS = ((3, 4, 5), (6, 7), (8,))  # columns that come in one message, and so fail together
LAGS = 5  # rows
LEAST_S, RECORD_S, RENEW_S = 150.0, 600.0, 60.0  # the check begins before the warm-up ends
WORST_MISS = 5.0  # in σ, as the root mean square of two rows
USUAL_S = 8.0  # misses that grow more slowly than this, as in a turn, are no fault in a rate
WORST_USUAL = 3.5  # in σ: a further channel adds too little to be excused so far
LEAST_SIGMA = 0.02  # of the column's own: very clean readings must not fail on a trifle


class CrossCheck:
    """Disowns a column that is lost, or that leaves the course which the motion and the past give it."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._columns: list[int] = []  # the motion's first
        self._due = 0.0  # the row of the next fit
        self._weights, self._level = np.empty((0, 0)), np.empty(0)
        self._squares, self._usual = np.empty(0), np.empty(0)  # of the misses: the last row's, and lately

    def check(self) -> None:
        """Judges the history's newest row."""
        history = self._history
        if not any(history.usable[len(CHANNELS) :]):
            return
        least = LEAST_S / history.step_s
        motion = [
            column
            for column in range(len(CHANNELS))
            if history.usable[column] and not history.missing[column]
        ]
        if not motion:
            return  # a gap in all of them is bridged
        others = [column for group in GROUPS for column in group if history.usable[column]]
        if not (failed := [column for column in others if history.missing[column]]):
            motion, others = ([c for c in each if history.usable[c] >= least] for each in (motion, others))
            failed = self._strayed(motion, others) if motion and others else []
        for group in GROUPS:
            for column in group if set(failed) & set(group) else ():
                history.disown(column)

    def _strayed(self, motion: list[int], others: list[int]) -> list[int]:
        history, columns = self._history, motion + others
        if columns != self._columns or history.count >= self._due:
            record = history.rows(columns, round(RECORD_S / history.step_s), back=1)
            self._fit(np.nan_to_num(record), len(motion))
            if columns != self._columns:
                self._squares, self._usual = np.zeros((2, len(others)))
            self._columns, self._due = columns, history.count + RENEW_S / history.step_s
        before, self._squares = self._squares, np.zeros(len(others))
        if history.measured.last(LAGS + 1)[:, columns].all():
            self._squares = ((history.rows(columns, LAGS + 1) - self._level).ravel() @ self._weights) ** 2
        strayed = before + self._squares > 2 * WORST_MISS**2 * np.maximum(self._usual, 1.0)
        strayed |= (self._usual > WORST_USUAL**2) & (np.array(others) >= FURTHER)
        self._usual += (before - self._usual) * history.step_s / USUAL_S
        return [column for column, has in zip(others, strayed.tolist(), strict=True) if has]

    def _fit(self, values: Array, motions: int) -> None:
        """Weights from LAGS + 1 rows to the miss, in σ, of each column in the last but the motion's."""
        self._level, width = values.mean(axis=0), values.shape[1]
        spans = sliding_window_view((values - self._level).ravel(), (LAGS + 1) * width)[::width]
        known, own = np.split(spans, [LAGS * width + motions], axis=1)
        weights = np.vstack([-np.linalg.lstsq(known, own, rcond=1e-6)[0], np.eye(width - motions)])
        count, size = known.shape
        sigma = (spans @ weights).std(axis=0) * math.sqrt((count + size) / (count - size))
        self._weights = weights / (np.maximum(sigma, LEAST_SIGMA * own.std(axis=0)) + 1e-9)
