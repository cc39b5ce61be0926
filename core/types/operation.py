"""What an operation needs of the ship: limits, for how long, and how surely."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from core.types.deck_rules import DeckRules
from core.types.errors import InputError
from core.types.samples import CHANNELS, HEAVE, PITCH, ROLL

INCLINATION, HEAVE_RATE = "inclination_deg", "heave_rate_m_s"
# The keys, in traces and outlooks, of the quantities that differ at a lift's set-down position.
AT_SET_DOWN = {HEAVE: "set_down_heave_m", HEAVE_RATE: "set_down_heave_rate_m_s"}
QUANTITY_OF = {key: quantity for quantity, key in AT_SET_DOWN.items()}
KINDS = ("helideck", "crane", "general")
AT_SENSOR = "the sensor"  # as a place: the operator has confirmed that the work is done there
MOST_OPERATIONS = 6  # at once
MAX_WINDOW_S = 300.0
MAX_REACTION_S = 30.0
USUAL_REACTION_S = 3.0  # of a new installation and the presets
QUIETEST_RANGE_S = (1.0, 300.0)
USUAL_QUIETEST_S = 20.0
LULL_LASTS_S = 3.0  # a lull must promise this much more than the window, or its green would only flash
Point = tuple[float, float, float]  # metres forward, to starboard and up from the sensor


class Quantity(NamedTuple):
    """How a quantity that can be limited is named, and its unit."""

    name: str  # as typed after --limit
    label: str
    unit: str


QUANTITIES = {
    HEAVE: Quantity("heave", "Heave", "m"),
    ROLL: Quantity("roll", "Roll", "°"),
    PITCH: Quantity("pitch", "Pitch", "°"),
    INCLINATION: Quantity("inclination", "Inclination", "°"),
    HEAVE_RATE: Quantity("heave_rate", "Heave rate", "m/s"),
}


@dataclass(frozen=True)
class Boom:
    """Where a crane holds its tip: the slew clockwise from the bow, and metres out and up from its foot."""

    slew_deg: float
    radius_m: float
    height_m: float

    def __post_init__(self) -> None:
        if not (abs(self.slew_deg) <= 360 and 0 <= self.radius_m <= 500 and abs(self.height_m) <= 500):
            raise InputError("a slew must be within 360°, a radius from 0 to 500 m and a height within 500 m")


@dataclass(frozen=True)
class Operation:
    """A job on deck: absolute limits, keyed and in units as in QUANTITIES, to hold for `window_s`.

    Heave and its rate are those of `point_m`: metres forward, to starboard and up from the sensor.
    A lift must keep its limits at `set_down_m` as well.
    """

    limits: Mapping[str, float] = field(default_factory=lambda: {HEAVE: 1.0, ROLL: 3.0, PITCH: 3.0})
    window_s: float = 10.0
    confidence: float = 0.9
    point_m: Point = (0.0, 0.0, 0.0)
    rules: DeckRules | None = None  # a deck that is not within them is never GO
    reaction_s: float = (
        0.0  # from seeing green to starting; with any, a GO begins only if it is likely to last
    )
    quietest_s: float | None = None  # GO only in the lulls, so chosen that a crew waits about this long
    name: str = ""  # of the profile that it began as
    kind: str = "general"  # one of KINDS: which view shows it
    place: str = ""  # on board, that `point_m` was worked out from; or AT_SENSOR
    set_down_m: Point | None = None  # a lift's second point; `point_m` is then where it picks up
    pick_up: Boom | None = None  # of the crane at `place`, that `point_m` was worked out from
    set_down: Boom | None = None  # likewise for `set_down_m`

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"a profile's kind must be one of {', '.join(KINDS)}, not {self.kind!r}")
        if self.rules and self.kind == "general":
            object.__setattr__(self, "kind", "helideck")
        if not self.limits:
            raise InputError("an operation needs at least one limit")
        for key, limit in self.limits.items():
            if key not in QUANTITIES:
                raise InputError(f"unknown limit {key!r}; choose from {', '.join(QUANTITIES)}")
            if not 0 < limit < math.inf:
                raise InputError(f"the {QUANTITIES[key].name} limit must be above zero, not {limit:g}")
        if not 0 < self.window_s <= MAX_WINDOW_S:
            raise InputError(
                f"the window must be above 0 and at most {MAX_WINDOW_S:g} s, not {self.window_s:g}"
            )
        if not 0 <= self.reaction_s <= MAX_REACTION_S:
            raise InputError(
                f"the reaction time must be from 0 to {MAX_REACTION_S:g} s, not {self.reaction_s:g}"
            )
        shortest_s, longest_s = QUIETEST_RANGE_S
        if self.quietest_s is not None and not shortest_s <= self.quietest_s <= longest_s:
            raise InputError(
                f"the wait for the quietest moments must be from {shortest_s:g} to {longest_s:g} s, "
                f"not {self.quietest_s:g}"
            )
        if not 0.5 <= self.confidence < 1:
            raise InputError(f"the confidence must be at least 0.5 and below 1, not {self.confidence:g}")
        for point_m in self.points_m:
            if len(point_m) != 3 or not all(abs(metres) <= 500 for metres in point_m):
                raise InputError("the point must be three distances, each within 500 m of the sensor")
        if self.set_down and not self.pick_up:
            raise InputError("pick_up is missing: a lift with a set_down needs both")

    @property
    def points_m(self) -> tuple[Point, ...]:
        """Every point at which the limits must hold."""
        return (self.point_m,) if self.set_down_m is None else (self.point_m, self.set_down_m)

    @property
    def all_limits(self) -> Mapping[str, float]:
        """The limits, with those at a lift's set-down position under the keys of AT_SET_DOWN."""
        if self.set_down_m is None:
            return self.limits
        again = {AT_SET_DOWN[key]: limit for key, limit in self.limits.items() if key in AT_SET_DOWN}
        return {**self.limits, **again}

    @property
    def unplaced(self) -> bool:
        """Whether it is a crane's or a helideck's, and nobody has said where on board that is."""
        return self.kind != "general" and not (self.place or any(self.point_m))

    @property
    def span_s(self) -> float:
        """How long a GO vouches for: the reaction time and then the window."""
        return self.reaction_s + self.window_s

    @property
    def lasting_s(self) -> float:
        """How long a GO must be likely to last before it begins: a little more than the reaction time."""
        return min(self.reaction_s, 8.0) + 2.0 if self.reaction_s else 0.0

    @property
    def reach_s(self) -> float:
        """How far ahead the light must see."""
        return self.span_s + max(self.lasting_s, LULL_LASTS_S if self.quietest_s else 0.0)

    def limits_in_words(self) -> str:
        """The limits as text, such as "heave 1 m, roll 3°"."""
        return ", ".join(
            f"{QUANTITIES[key].label.lower()} {limit:g} {QUANTITIES[key].unit}".replace(" °", "°")
            for key, limit in self.limits.items()
        )


def channels_needed(quantities: Iterable[str], *points_m: Point) -> list[str]:
    """The sensor channels without which these quantities are unknown at any of the points."""
    forward, starboard, up = map(any, zip(*points_m, strict=True))
    needed = set()
    for quantity in quantities:
        if quantity in (HEAVE, HEAVE_RATE):
            needed |= {HEAVE} | ({ROLL} if starboard or up else set()) | ({PITCH} if forward or up else set())
        else:
            needed |= {ROLL, PITCH} if quantity == INCLINATION else {quantity}
    return [channel for channel in CHANNELS if channel in needed]
