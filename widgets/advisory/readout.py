"""The words and figures beside the light. Every rounding errs against GO."""

import math
from decimal import Decimal
from typing import NamedTuple

from core.types.operation import Operation
from core.types.snapshot import Decision, Hold, Snapshot, State, Windows

UNKNOWN = "–"
QUIETEST = "QUIETEST MOMENTS ONLY"
FORECASTING = (State.GO, State.CLOSING, State.NO_GO)


class Readout(NamedTuple):
    """Everything that the status panel shows, as finished text."""

    state: State = State.NO_DATA
    reason: str = ""
    chance: str = UNKNOWN
    chance_caption: str = "CHANCE"
    countdown: str = UNKNOWN
    countdown_caption: str = "NEXT WINDOW"
    percent: int | None = None  # the bar: the chance, or how far the warm-up is
    needed: float | None = None  # the confidence, marked on the bar
    awaited: str = ""  # the window that the countdown runs to, while it has not begun
    quietest: bool = False  # GO is kept for the lulls


def whole_percent(share: float) -> int:
    """A share of 0 to 1 in percent, rounded down and at most 99, so that it never overstates."""
    return min(99, max(0, int(Decimal(str(float(share))) * 100)))


def signed(value: float) -> str:
    """A figure with its sign and two decimals, such as −0.25."""
    return f"{value:+z.2f}".replace("-", "−")


def with_unit(figure: str, unit: str) -> str:
    """A figure and its unit, with a space between except before a degree sign."""
    return figure + unit if unit in ("°", "") else f"{figure} {unit}"


def _awaited(windows: Windows | None, start_s: float) -> str:
    """Each start in a quiet stretch is likely, but not the whole of it at once: hence "about"."""
    if windows is None:
        return "Not yet: wait for GO"
    ahead = windows.time_s >= start_s - 1e-6
    time_s, quiet = windows.time_s[ahead], windows.quiet[ahead]
    if not len(quiet) or not quiet[0]:
        return "Not yet: wait for GO"
    length_s = math.floor(time_s[quiet.argmin() - 1] - time_s[0] + 1e-6)
    length = f"{length_s} s or more" if quiet.all() else f"about {length_s} s"
    return f"Wait for GO. Window length: {length}"


def read_out(snapshot: Snapshot | None, decision: Decision, operation: Operation, now_s: float) -> Readout:
    """The reason, chance and countdown for a decision, at `now_s` on the snapshot's clock."""
    state = decision.state
    span = f"{operation.span_s:g} s"
    readout = Readout(
        state, decision.reason, chance_caption=f"CHANCE FOR {span}", quietest=operation.quietest_s is not None
    )
    if snapshot is None or state is State.NO_DATA:
        return readout
    if state is State.WARMING_UP:
        percent = whole_percent(snapshot.warm_up)
        return readout._replace(percent=percent, countdown=f"{percent} %", countdown_caption="WARM-UP")
    # Where the chance is not what holds the light, a high one would argue against it.
    hold = None if state is State.GO else snapshot.hold
    if hold is Hold.LULL:
        readout = readout._replace(chance_caption="WAITING FOR", chance="a lull")
    elif hold is not Hold.RULE and decision.p_quiet is not None and math.isfinite(decision.p_quiet):
        percent = whole_percent(decision.p_quiet)
        readout = readout._replace(chance=f"{percent} %", percent=percent, needed=operation.confidence)
    if state is State.GO and not decision.reason:
        readout = readout._replace(reason=f"Limits likely to hold for the next {span}")
    if state is not State.NO_GO:
        readout = readout._replace(countdown_caption="TIME LEFT")
    return _with_countdown(readout, snapshot, now_s)


def _with_countdown(readout: Readout, snapshot: Snapshot, now_s: float) -> Readout:
    countdown = snapshot.countdown
    if countdown is None or (left_s := countdown.ends_s - max(now_s, snapshot.decision.time_s)) <= 0:
        return readout
    if readout.state is State.NO_GO:
        if countdown.is_floor:
            return readout
        return readout._replace(
            countdown=f"in {math.ceil(left_s)} s",  # never "0 s": only the light says that a window has come
            countdown_caption="WAIT: NEXT WINDOW",
            awaited=_awaited(snapshot.windows, countdown.ends_s),
        )
    if countdown.is_floor:
        # It was set with the last forecast, up to a second before this decision, and must not waver.
        since_s, span_s = countdown.ends_s - snapshot.decision.time_s - 1e-6, snapshot.operation.span_s
        floor_s = span_s if since_s <= span_s else math.ceil(since_s)
        return readout._replace(countdown=f"{floor_s:g} s", countdown_caption="TIME LEFT: AT LEAST")
    return readout._replace(countdown=f"{math.floor(left_s)} s")
