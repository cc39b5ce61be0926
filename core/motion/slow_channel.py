"""A channel that is sent less often than the others, as heave often is on a bus."""

import math

import numpy as np

from core.motion.grid import SLOWEST_PERIOD_S
from core.motion.screening import SKIP_S
from core.motion.spline import spline_through
from core.types.samples import Array, Sample

_REGULAR = 3  # slow intervals in a row


class SlowChannel:
    """Tells the samples that lie between a slow channel's readings, and so would leave holes in the grid."""

    def __init__(self) -> None:
        self._seen_s, self._interval_s, self._regular = [-math.inf] * 3, [0.0] * 3, [0] * 3
        self._missed = [False] * 3
        self._taken_s, self._taken_valid = -math.inf, True  # of the last sample that was not passed over

    def passes_over(self, sample: Sample) -> bool:
        """Whether this sample lacks a slow channel, and neither its next reading nor a stand-in is due.

        The pace is kept through a gap in that channel, since another rate would cost the history.
        """
        between = False
        for column, value in enumerate(sample[1:4]):
            since_s, interval_s = sample.time_s - self._seen_s[column], self._interval_s[column]
            known_slow = self._regular[column] >= _REGULAR
            if value is None:
                self._missed[column] = True
                early = since_s < 1.5 * interval_s or sample.time_s - self._taken_s < 0.95 * interval_s
                between |= known_slow and early
                continue
            if since_s <= SLOWEST_PERIOD_S or not known_slow:
                slow = self._missed[column] and SKIP_S < since_s <= SLOWEST_PERIOD_S
                self._regular[column] = self._regular[column] + 1 if slow else 0
                self._interval_s[column] = since_s
            self._seen_s[column], self._missed[column] = sample.time_s, False
        if between and (sample.valid or not self._taken_valid):
            return True
        self._taken_s, self._taken_valid = sample.time_s, sample.valid
        return False


def filled_in(time_s: Array, motion: Array) -> Array:
    """A record's motion (n, channels), with a slow channel interpolated to the others' times.

    It looks ahead, so it is for scoring and drawing, never for forecasting.
    """
    known = np.isfinite(motion)
    lacking = ~known & known.any(axis=1, keepdims=True) & known.any(axis=0)
    filled = motion.copy() if lacking.any() else motion
    for column in np.flatnonzero(lacking.any(axis=0)):
        own = np.flatnonzero(known[:, column])
        for run in np.split(own, np.flatnonzero(np.diff(time_s[own]) > SLOWEST_PERIOD_S) + 1):
            if len(holes := run[0] + np.flatnonzero(lacking[run[0] : run[-1], column])):
                filled[holes, column] = spline_through(time_s[run], motion[run, column])(time_s[holes])
    return filled
