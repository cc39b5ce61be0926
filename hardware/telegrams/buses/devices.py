"""Turns what a network's devices report, one quantity at a time, into readings."""

import math
from collections import Counter
from datetime import UTC, datetime

from core.types.samples import HEAVE, PITCH, ROLL, Sample
from hardware.telegrams.assembler import Assembler, Format, Reading
from hardware.telegrams.buses.rivals import Rivals
from hardware.telegrams.navigation_cache import (
    EAST,
    HEADING,
    LATITUDE,
    LONGITUDE,
    NORTH,
    SPEED,
    WIND,
    WIND_FROM,
    YAW_RATE,
)
from hardware.telegrams.parts import Parts

# Values by name, in Deckcast's signs and units. None is a device's word that it does not know.
Report = dict[str, float | None]

AXES = {"roll": ROLL, "pitch": PITCH, "heave": HEAVE}
# Name: the quantity that is chosen as a whole, the limit, and the field that holds it between messages.
_NAMES: dict[str, tuple[str, float, int | None]] = {
    "roll": ("motion", 180.01, None),
    "pitch": ("motion", 90.01, None),
    "heave": ("heave", 100, None),
    "heading": ("heading", 720, HEADING),
    "magnetic": ("heading", 720, HEADING),
    "rate of turn": ("turn", 900, YAW_RATE),
    "course": ("speed", 720, None),
    "speed": ("speed", 200, SPEED),
    "latitude": ("position", 90, LATITUDE),
    "longitude": ("position", 180, LONGITUDE),
    "wind speed": ("wind", 200, WIND),
    "wind angle": ("wind", 720, WIND_FROM),
    "time": ("clock", 86400, None),
}
# The first motion is held back until the slowest devices, at 1 Hz, have been heard too.
_SURVEY_S, _SURVEY_ROUNDS, _MAX_SURVEY = 1.2, 3, 500
_SAME_INSTANT_S, _SAME_CLOCK_S = 0.5, 2.0
_MAX_BETWEEN = 25  # heave messages from one attitude to the next
_LACKING_COUNT = 10
_PACE_COUNT, _RARE = 200, 4


def iso_time_s(text: str) -> float:
    """An ISO time as Unix seconds. Without a zone it is UTC."""
    time = datetime.fromisoformat(text)
    return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()


class Devices:
    """The devices of one kind of network on one link."""

    def __init__(self, out: Assembler, form: Format) -> None:
        self._out, self._form = out, form
        self.variation_deg: float | None = None
        self._lacking: Counter[str] = Counter()
        self.forget()

    def forget(self) -> None:
        """Starts anew, since what has been heard was not about this ship."""
        self._rivals = Rivals(self._out)
        self._survey: list[tuple[str, Report, Reading]] | None = []
        self._rounds: Counter[tuple[str, str]] = Counter()
        self._parts: Parts | None = None
        self._lead = ""
        self._counts: Counter[str] = Counter()
        self._motion_s = 0.0
        self._lead_times: Reading | None = None
        self._since_lead = 0
        self._course_deg: float | None = None

    def hear(self, device: str, report: Report, stamp_s: float | None) -> None:
        """Takes one message. Raises ValueError, before any change, for a value out of range."""
        if any(value is not None and abs(value) > _NAMES[name][1] for name, value in report.items()):
            raise ValueError("out of range")
        if self._out.sender:  # two ports may lead to two networks, whose devices bear the same names
            device = f"{device}:{self._out.sender}"
        axes = [axis for axis in AXES if report.get(axis) is not None]
        times = self._times(stamp_s)
        if "time" in report:
            # A stamp on each message is better than a time each second.
            if _time_s(times) is None and self._follows("clock", device, report["time"] is not None):
                self._out.utc_s = report["time"]
        elif self._survey is None or not (axes or self._survey):
            self._use(device, report, times)
        else:
            self._survey.append((device, report, times))
            self._rounds.update((device, axis) for axis in axes)
            first_s, now_s = _time_s(self._survey[0][2]), _time_s(times)
            is_over = first_s is None or now_s is None or abs(now_s - first_s) >= _SURVEY_S
            rounds = max(self._rounds.values())
            if (is_over and rounds >= _SURVEY_ROUNDS) or len(self._survey) >= _MAX_SURVEY:
                self._settle()

    def magnetic(self, heading_deg: float) -> Report:
        """A magnetic heading made true, if the network has told the variation."""
        if self.variation_deg is None:
            return self.lacking("heading", "a magnetic heading without the variation")
        return {"magnetic": heading_deg + self.variation_deg}

    def lacking(self, quantity: str, what: str) -> Report:
        """Names `what`, which cannot be used, if it keeps coming and nothing else gives the quantity."""
        self._lacking[quantity] += 1
        if self._lacking[quantity] >= _LACKING_COUNT:
            is_given = quantity in self._rivals.followed
            self._out.note(what, "" if is_given else f"{self._form.name} gives {what}, which is not used")
        return {}

    def release(self) -> None:
        if self._survey:
            self._settle()
        if self._parts:
            self._parts.release()

    def discard(self) -> None:
        if self._survey:
            self._survey = []
        if self._parts:
            self._parts.discard()

    def _times(self, stamp_s: float | None) -> Reading:
        """Live, a message's stamp shows whether it is late. In a log, the logger's own stamp comes first."""
        times = self._out.timed(self._form, Sample(0.0), stamp_s if self._out.is_live else None)
        return times._replace(stamp_s=stamp_s) if times.stamp_s is None and not self._out.is_live else times

    def _settle(self) -> None:
        """Follows the device with the most axes, then the most heave, then the most messages."""
        survey, self._survey = self._survey or [], None

        def merit(device: str) -> tuple[int, int, int]:
            counts = [self._rounds[device, axis] for axis in AXES]
            return sum(map(bool, counts)), counts[-1], sum(counts)

        for quantity, axes in (("motion", ("roll", "pitch")), ("heave", ("heave",))):
            heard = [one for one, axis in self._rounds if axis in axes and self._rivals.allows(quantity, one)]
            if heard:
                lead = self._rivals.followed.get("motion")
                self._follows(quantity, lead if lead and lead in heard else max(heard, key=merit), True)
        for message in survey:
            self._use(*message)

    def _follows(self, quantity: str, device: str, is_known: bool, is_magnetic: bool = False) -> bool:
        if is_magnetic:
            return self._rivals.follows(quantity, f"{device}-magnetic", -1, is_known)
        # Heave belongs with the angles of the same sensor.
        rank = quantity == "heave" and device == self._rivals.followed.get("motion")
        return self._rivals.follows(quantity, device, rank, is_known)

    def _use(self, device: str, report: Report, times: Reading) -> None:
        groups: dict[str, Report] = {}
        for name, value in report.items():
            groups.setdefault(_NAMES[name][0], {})[name] = value
        # Motion comes last, so that it gets the heading of its own message.
        for quantity in sorted(groups, key=lambda one: (one == "heave", one == "motion")):
            values = groups[quantity]
            is_known = any(value is not None for value in values.values())
            if self._follows(quantity, device, is_known, "magnetic" in values):
                if quantity in ("motion", "heave"):
                    self._add_motion(device, values, times)
                else:
                    self._hold(values)

    def _add_motion(self, device: str, values: Report, times: Reading) -> None:
        lead, now_s = self._rivals.followed.get("motion", device), _time_s(times) or 0.0
        if device == lead:
            self._lead_times, self._since_lead = times, 0
        elif self._lead_times and self._since_lead < _MAX_BETWEEN:
            self._since_lead += 1
            # Heave from another device may be stamped by another clock.
            if abs(now_s - (lead_s := _time_s(self._lead_times) or 0.0)) > _SAME_CLOCK_S:
                times, now_s = self._lead_times, lead_s
        if self._parts and (lead != self._lead or abs(now_s - self._motion_s) > _SAME_INSTANT_S):
            self._parts.release()
        if self._parts is None or lead != self._lead:
            self._parts = Parts(self._out, self._form, (), lead)
        self._lead, self._motion_s = lead, now_s
        for axis, field in AXES.items():
            if axis in values:
                self._count(axis)
                value = values[axis]
                self._parts.add(self._form, axis, {field: value and round(value, 4) + 0.0}, None, times)

    def _count(self, axis: str) -> None:
        """Names an axis that is so rare among the others that it slows the forecast."""
        counts = self._counts
        counts[axis] += 1
        if counts[axis] == _PACE_COUNT:
            rare = min(counts, key=counts.__getitem__)
            advice = "the forecast keeps to its pace, so set the sensor to send them at one rate"
            is_rare = counts[rare] * _RARE <= _PACE_COUNT
            self._out.note("pace", f"{rare} comes far less often than {axis}; {advice}" if is_rare else "")
            counts.clear()

    def _hold(self, values: Report) -> None:
        report = self._out.navigation.report
        self._course_deg = values.get("course", self._course_deg)
        for name, value in values.items():
            if (field := _NAMES[name][2]) is not None:
                if value is not None:
                    value = round(value % 360, 4) % 360 if field in (HEADING, WIND_FROM) else round(value, 7)
                report(field, value)
        if "speed" in values:
            speed, course = values["speed"], self._course_deg
            for field, part in ((EAST, math.sin), (NORTH, math.cos)):
                if speed is None or course is None:
                    report(field, None)
                else:
                    report(field, round(speed * part(math.radians(course)), 4))


def devices_of(out: Assembler, form: Format) -> Devices:
    """The link's devices of this kind."""
    devices = out.memory.get(form.name)
    if devices is None:
        devices = out.memory[form.name] = out.gatherers[form.name] = Devices(out, form)
    return devices


def _time_s(times: Reading) -> float | None:
    return times.stamp_s if times.clock_s is None else times.clock_s
