"""What rules out a GO whatever its chance. Each function gives the reason, or nothing."""

from collections.abc import Callable
from typing import Any, NamedTuple

from core.advice.helideck import DeckMonitor
from core.forecasting.forecast import Forecast
from core.motion.block import Block
from core.motion.grid import SLOWEST_PERIOD_S
from core.motion.kinematics import position
from core.motion.measurement import Measurement
from core.motion.screening import Reading
from core.types.deck_rules import DeckState, DeckStatus
from core.types.operation import HEAVE_RATE, INCLINATION, QUANTITIES, Operation, Point, channels_needed
from core.types.samples import CHANNELS, HEAVE, PITCH, ROLL, Array, why_invalid
from core.types.snapshot import State

SURPRISE_S = 8.0  # no GO for this long after the motion has left the forecast
_PLACES = {name: 1 + column for column, name in enumerate(CHANNELS)}  # in a reading
_SENSOR = ((0.0, 0.0, 0.0),)

Grey = tuple[State, str]  # NO_DATA or WARMING_UP, and why


class Evidence(NamedTuple):
    """All that a light is decided on."""

    motion: Measurement
    monitor: DeckMonitor
    forecast: Forecast | None
    failure: Grey | None  # why the predictor gives no forecast, other than for lack of history
    surprised_s: float  # when the motion last strayed far outside the forecast
    sight_s: float = 0.0  # how far ahead single waves are seen, by a radar or buoys
    hindcast: Callable[[float], Forecast | None] = lambda _time_s: None  # as it would have been then


def no_grounds(evidence: Evidence, needed: list[int], at_s: float) -> Grey | None:
    """Why nothing can be said at `at_s` of the `needed` columns, if that is so."""
    motion, forecast = evidence.motion, evidence.forecast
    screen, silence_s = motion.screen, motion.silence_s
    lost = [screen.fault(column) for column in needed if at_s - screen.seen_s[column] > silence_s]
    if motion.origin_s is None:
        return State.NO_DATA, "No data from the sensor yet"
    if at_s - motion.now_s > silence_s:
        return State.NO_DATA, "The sensor is silent"
    if not screen.valid:
        return State.NO_DATA, why_invalid(screen.valid) or "The data is flagged as invalid, settling or late"
    if any(lost):
        return State.NO_DATA, next(filter(None, lost))
    if motion.period_s > SLOWEST_PERIOD_S:
        return State.NO_DATA, "The sensor is too slow: it must send at least once a second"
    if evidence.failure:
        return evidence.failure
    if lost or forecast is None or any(CHANNELS[column] not in forecast.channels for column in needed):
        return State.WARMING_UP, "Learning how the ship moves"
    if any(at_s < motion.recovered_s[column] for column in needed):
        return State.WARMING_UP, "Recovering from a gap"
    if at_s - forecast.time_s > silence_s + 1.0:
        return State.NO_DATA, "The forecast is stale"
    return None


def over_limit(operation: Operation, motion: Measurement) -> str:
    """Which limit the newest reading itself has passed."""
    points_m = operation.points_m
    at_sensor = points_m == _SENSOR
    for reading in motion.reported:
        for quantity, limit in operation.limits.items():
            if quantity in _PLACES and (at_sensor or quantity != HEAVE):
                over = abs(reading[_PLACES[quantity]]) > limit
            else:
                over = quantity != HEAVE_RATE and any(
                    abs(_at_point(quantity, _named(reading), point_m)) > limit for point_m in points_m
                )
            if over:
                return f"{QUANTITIES[quantity].label} is over its limit"
    return ""


def strained(operation: Operation, block: Block) -> bool:
    """Whether `over_limit` or `against_rules` could object to any of the block's readings."""
    motion, limits = {name: block.series(column) for column, name in enumerate(CHANNELS)}, operation.limits
    checks = [(name, at, limits[name]) for name in limits if name != HEAVE_RATE for at in operation.points_m]
    if rules := operation.rules:
        most = {INCLINATION: rules.inclination_deg, ROLL: rules.roll_pitch_deg, PITCH: rules.roll_pitch_deg}
        checks += [(name, operation.point_m, limit) for name, limit in most.items()]
    return any(abs(_at_point(name, motion, at)).max() > limit - 1e-9 for name, at, limit in checks)


def against_rules(operation: Operation, deck: DeckStatus | None, motion: Measurement) -> str:
    """How the deck breaks the operation's helideck rules."""
    if deck is None or (rules := operation.rules) is None:
        return ""
    if deck.state != DeckState.WITHIN:
        return f"Helideck rules: {deck.reason}"
    # The rules are judged once a second; green must not wait for that.
    if min(motion.screen.seen_s[: len(CHANNELS)]) < motion.now_s - motion.silence_s:
        return "Helideck rules: a motion is not being measured"
    for newest in map(_named, motion.reported):
        tilted = _at_point(INCLINATION, newest, operation.point_m) > rules.inclination_deg
        if tilted or any(abs(newest[name]) > rules.roll_pitch_deg for name in (ROLL, PITCH)):
            return "Helideck rules: the deck is tilted past its limit"
    return ""


def in_turn(motion: Measurement) -> str:
    """That the ship is turning, so that the waves will meet her otherwise than the forecast has learnt."""
    return "The ship is turning" if motion.now_s < motion.turn.until_s else ""


def in_doubt(evidence: Evidence, needed: list[int]) -> str:
    """Why the newest readings of the `needed` columns, or the forecast from them, are not to be trusted."""
    motion = evidence.motion
    if any(motion.now_s < motion.screen.doubted_s[column] for column in needed):
        return "Checking a doubtful reading"
    if motion.now_s < evidence.surprised_s + SURPRISE_S:
        return "The motion has left the forecast"
    return ""


def _named(reading: Reading) -> dict[str, Any]:
    return dict(zip(CHANNELS, reading[1:], strict=False))


def _at_point(quantity: str, newest: dict[str, Array], point_m: Point) -> Array:
    if quantity == HEAVE and any(point_m):
        newest = {name: newest[name] for name in channels_needed([quantity], point_m)}
    return position(quantity, newest, point_m)
