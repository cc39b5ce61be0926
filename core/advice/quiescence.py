"""The chance of quiet time ahead, from the forecast's paths."""

import math
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from core.forecasting.ensemble import SPREAD_DOUBT, SPREADS
from core.forecasting.forecast import Forecast
from core.motion.measurement import Measurement
from core.motion.trace import quantities_for
from core.types.operation import AT_SET_DOWN, INCLINATION, LULL_LASTS_S, QUANTITY_OF, Operation
from core.types.samples import CHANNELS, Array
from core.types.snapshot import Decision, State, Windows

CHECK_STEP_S = 0.25
# A crest of period T can stand (π·step/T)²/6 above the checks on average: this much for T = 5 s.
PEAK_ALLOWANCE = 0.004
# The height of a sea is known from a record of 10 minutes to about 11 %, and it also changes.
DOUBT_AT_600_S, LEAST_DOUBT = 0.11, 0.09
DOUBTED_LEADS_S = (15.0, 35.0)  # from where that doubt counts, and from where in full
_USUAL_S = 1200.0
_STILL = 0.01  # of a limit: a quantity that hardly moves must not choose the lulls

Usual = Mapping[str, tuple[float, float]]  # each limited quantity's level, and its σ about that


def _points(seconds: float) -> int:
    return math.ceil(seconds / CHECK_STEP_S - 1e-9) + 1


def _chance(holds: Array, paths: int) -> Any:
    """The share of the paths whose `_packed` flags are set."""
    # One path more than were drawn is taken to fail: a finite sample cannot show certainty.
    return np.bitwise_count(holds).sum(axis=-1) / (paths + 1)


def _packed(holds: Array) -> Array:
    """Flags (..., paths) as bits, 64 to a word, so that one operation serves as many paths."""
    bits = np.packbits(holds, axis=-1)
    return bits if bits.shape[-1] % 8 else bits.view(np.uint64)


def tempered(chance: Any, caution: float) -> Any:
    """The chance whose odds against are `caution` times as long."""
    return chance / (chance + (1 - chance) * caution)


def doubt_of(record_s: float) -> float:
    """The doubt about the sea's height, as a σ of its logarithm, beyond what the paths carry already.

    A long window that is rarely green turns green just when that height is underrated.
    """
    return round(max(DOUBT_AT_600_S * math.sqrt(600 / max(record_s, 1.0)), LEAST_DOUBT) - SPREAD_DOUBT, 2)


def usual_motion(motion: Measurement, operation: Operation) -> Usual:
    """How the limited quantities have lately varied. An inclination is measured from level."""
    assert motion.history
    step_s = motion.history.step_s
    rows = motion.history.measured_rows(list(range(len(CHANNELS))), round(_USUAL_S / step_s))
    values, usual = quantities_for(step_s * np.arange(len(rows)), rows, operation), {}
    for quantity, limit in operation.all_limits.items():
        level = 0.0 if quantity == INCLINATION else float(np.nanmean(values[quantity]))
        usual[quantity] = (
            level,
            math.sqrt(np.nanmean((values[quantity] - level) ** 2)) + _STILL * limit,
        )
    return usual


class Chances:
    """A forecast's paths held against an operation's limits, at `leads_s` from `now_s`.

    They reach through the operation's span and `lasting_s`, and to `ahead_s` if that is further.
    """

    def __init__(
        self,
        forecast: Forecast,
        operation: Operation,
        now_s: float,
        ahead_s: float = 0.0,
        doubt: float = 0.0,
        usual: Usual | None = None,
    ) -> None:
        self.far = ahead_s > operation.reach_s
        count, span = _points(max(ahead_s, operation.reach_s)), _points(operation.span_s)
        self.leads_s = CHECK_STEP_S * np.arange(count)
        found = forecast.paths(operation.limits, operation.point_m, now_s, CHECK_STEP_S, count)
        if operation.set_down_m is not None:
            differing = [quantity for quantity in operation.limits if quantity in AT_SET_DOWN]
            there = forecast.paths(differing, operation.set_down_m, now_s, CHECK_STEP_S, count)
            found |= {AT_SET_DOWN[quantity]: each for quantity, each in there.items()}
        self.risks: dict[str, float] = {}  # each limit's chance to be passed within the span, at any point
        kept: dict[str, Array] = {}
        self._paths, insides = forecast.errors.shape[-1], []
        for key, (mean, paths) in found.items():
            quantity = QUANTITY_OF.get(key, key)
            if doubt and (first := _points(DOUBTED_LEADS_S[0])) < count:
                paths[first:] += (paths[first:] - mean[first:, None]) * _widening(doubt, count)[first:]
            most = operation.limits[quantity] * (1 - PEAK_ALLOWANCE) - forecast.noise_of(quantity)
            insides.append(_packed(abs(paths) <= most))  # so that NaN does not hold
            through = np.bitwise_and.reduce(insides[-1][:span])
            kept[quantity] = through & kept[quantity] if quantity in kept else through
            self.risks[quantity] = 1 - int.from_bytes(kept[quantity].tobytes()).bit_count() / (
                self._paths + 1
            )
        self._inside = reduce(np.bitwise_and, insides)
        # The chance (leads,) that every limit holds from now to each lead.
        self.held = _chance(np.bitwise_and.accumulate(self._inside), self._paths)
        # The largest motion to expect in the window, in σ of the usual; and if it were a little longer.
        self.peak = self.lasting_peak = 0.0
        if usual:
            start, stop = _points(operation.reaction_s) - 1, _points(operation.span_s + LULL_LASTS_S)
            sizes = np.max(
                [abs(found[key][1][start:stop] - at) / size for key, (at, size) in usual.items()], axis=0
            )
            self.peak = float(sizes[: span - start].max(axis=0).mean())
            self.lasting_peak = float(sizes.max(axis=0).mean())

    def holding(self, seconds: float) -> float:
        """The chance that every limit holds from now for this long."""
        return float(self.held[_points(seconds) - 1])

    def starting(self, seconds: float) -> Array:
        """The chance that every limit holds for this long from each lead that leaves room for it."""
        span, holds, covered = _points(seconds), self._inside, 1
        while covered < span:  # each round doubles the stretch that a row stands for
            shift = min(covered, span - covered)
            holds, covered = holds[:-shift] & holds[shift:], covered + shift
        return _chance(holds, self._paths)


@lru_cache(maxsize=8)
def _widening(doubt: float, count: int) -> Array:
    """By what share (count, PATHS) each path's errors grow. The paths are ordered by their own spread."""
    share = np.interp(CHECK_STEP_S * np.arange(count), DOUBTED_LEADS_S, (0.0, doubt))
    return np.expm1(np.outer(share, SPREADS)).astype(np.float32)


def windows_ahead(
    chances: Chances, operation: Operation, decision: Decision, caution: float = 1.0
) -> Windows:
    """The likely windows as far as `chances` reach, seen from `decision`."""
    leads_s, needed_s = chances.leads_s, operation.span_s + operation.lasting_s
    likely_start = tempered(chances.starting(needed_s), caution) >= operation.confidence
    go, likely_start[0] = decision.state == State.GO, False
    quiet = np.convolve(likely_start, np.ones(_points(needed_s))) > 0.5
    quiet[: _points(operation.span_s)] |= go
    if decision.state not in (State.GO, State.CLOSING):
        wait_s = float(leads_s[likely_start.argmax()]) if likely_start.any() else None
        return Windows(decision.time_s + leads_s, quiet, None, False, wait_s)
    holding = tempered(chances.held, caution) >= operation.confidence
    left_s = max(float(leads_s[holding].max(initial=0.0)), operation.span_s * go)
    return Windows(decision.time_s + leads_s, quiet, left_s, bool(holding.all()), None)
