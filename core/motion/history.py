"""The last forty minutes of gridded motion, with gaps bridged."""

import numpy as np
from scipy import linalg

from core.motion.autocovariance import tapered_acf, toeplitz
from core.motion.course import Course
from core.motion.grid import LONGEST_GAP_S, Row
from core.motion.ring import Ring
from core.types.samples import Array, Sample

LENGTH_S = 2400.0
CONTEXT_S = 30.0  # how much data on each side of a gap informs its bridge
BRIDGE_RECORD_S = 600.0


class History:
    """The last LENGTH_S of motion on an even grid, in `width` columns.

    A gap is filled with the conditional mean given both sides, and refilled as the far side grows.
    """

    def __init__(self, step_s: float, width: int) -> None:
        self.step_s = step_s
        self.time_s = 0.0  # of the newest row
        self.count = 0  # rows ever appended
        self.values = Ring(round(LENGTH_S / step_s), width)
        self.measured = Ring(round(LENGTH_S / step_s), width, dtype=bool)
        self.retractions = 0
        self.course = Course(step_s, round(LENGTH_S / step_s))
        self.usable = [0] * width  # rows back from the newest without an unbridgeable gap
        self.missing = [0] * width  # rows since the column was last measured
        self._refills = [0] * width
        self._span = [0] * width  # rows since the start of the gaps being bridged

    def extend(self, rows: list[Row], sample: Sample) -> None:
        """Adds the rows that this sample completed."""
        for row in rows:
            self._append(row)
            self.course.append(sample)
        for column, refills in enumerate(self._refills):
            if refills:
                self._bridge(column)

    def retract(self, column: int, since_s: float) -> None:
        """Turns values that have proved false into a gap."""
        count = min(int((self.time_s - since_s) / self.step_s) + 2, self.usable[column])
        if count > 0:
            self.measured.last(count)[:, column] = False
            self.values.last(count)[:, column] = np.nan
            self.missing[column] = max(self.missing[column], count) - 1
            self._span[column] += count - 1
            self.usable[column] -= 1
            self._advance(column, known=False)
            self.retractions += 1

    def disown(self, column: int) -> None:
        """Gives up a column's past, so that it has to build a record anew."""
        self.usable[column] = self._refills[column] = self._span[column] = 0

    def _append(self, row: Row) -> None:
        known = row.values == row.values
        self.values.append(row.values)
        self.measured.append(known)
        self.time_s = row.time_s
        self.count += 1
        for column, is_known in enumerate(known.tolist()):
            if is_known or self.usable[column]:
                self._advance(column, is_known)

    def _advance(self, column: int, known: bool) -> None:
        self.usable[column] = min(self.usable[column] + 1, len(self.values))
        if known:
            self.missing[column] = 0
        else:
            self.missing[column] += 1
            self._refills[column] = round(6 / self.step_s)
        if not self._refills[column]:
            self._span[column] = 0
            return
        self._span[column] = min(self._span[column] + 1, round((LONGEST_GAP_S + 10) / self.step_s))
        gap = self.missing[column]
        if gap * self.step_s > LONGEST_GAP_S or 2 * gap > self.usable[column]:
            self.usable[column] = self._refills[column] = 0
        elif known:
            self._refills[column] -= 1

    def _bridge(self, column: int) -> None:
        series = self.values.last(min(self.usable[column], round(BRIDGE_RECORD_S / self.step_s)))[:, column]
        measured = self.measured.last(len(series))[:, column]
        level = series[measured].mean() if measured.any() else 0.0
        centred = np.nan_to_num(series - level)
        size = min(self._span[column] + round(CONTEXT_S / self.step_s), len(series))
        covariance = toeplitz(tapered_acf(centred, size, self.step_s), 1e-4)
        given = measured[-size:]
        solved = linalg.solve(covariance[np.ix_(given, given)], centred[-size:][given], assume_a="pos")
        wanted = ~given
        wanted[: max(size - self._span[column], 0)] = False
        series[-size:][wanted] = level + covariance[np.ix_(wanted, given)] @ solved

    def length(self, columns: list[int]) -> int:
        """How many rows these columns can offer together."""
        return min(self.usable[column] for column in columns)

    def rows(self, columns: list[int], most: int | None = None, back: int = 0) -> Array:
        """A copy (rows, columns) of up to `most` rows, oldest first, that end `back` before the newest."""
        count = self.length(columns) - back
        count = count if most is None else min(count, most)
        return self.values.last(count + back)[:count, columns]

    def relevance(self, columns: list[int], count: int, back: int) -> Array:
        """A weight (count,) for each of `rows`: low on another course, and in and just after a gap."""
        weights = self.course.relevance(count, back)
        bridged = ~self.measured.last(count + back)[:count, columns].all(axis=1)
        if bridged.any():
            nearby_s = np.convolve(bridged, np.full(round(12 / self.step_s), self.step_s))[:count]
            weights *= np.maximum(np.exp(-nearby_s - 2 * bridged), 1e-3)
        return weights

    def measured_rows(self, columns: list[int], count: int) -> Array:
        """The newest rows (count, columns), with NaN where a value was bridged and not measured."""
        return np.where(self.measured.last(count), self.values.last(count), np.nan).take(columns, axis=1)
