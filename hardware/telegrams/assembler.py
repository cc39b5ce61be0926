"""Turns what the telegrams on one link say into readings, following the fullest format."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

from core.types.samples import Sample, why_invalid
from hardware.telegrams.following import Following
from hardware.telegrams.navigation_cache import Navigation
from hardware.telegrams.nmea import printable, tag_time_s
from hardware.telegrams.twins import Twins

_MAX_UNRECOGNISED = _MAX_NOTES = 12
_MAX_TWINS = 64


class Format(NamedTuple):
    """A telegram format's name, and what the assembler must know of it."""

    name: str
    # Axes whose sign vendors disagree on, or that depends on how the sensor is fitted.
    sign_doubts: tuple[str, ...] = ()
    clock_wrap_s: float | None = None
    # The most telegrams that one instant can take.
    parts: int = 1
    # A magnetic heading gives way to the ship's gyro.
    magnetic: bool = False
    # A yaw that drifts is no heading, unless the user says that the sensor is aided.
    unaided: bool = False
    # Its decoder has already set a second sensor's telegrams aside.
    sorts_twins: bool = False


class Reading(NamedTuple):
    """A sample that has no time yet.

    With it come the sensor's latest time of day, the logger's stamp, and the telegram's own clock.
    """

    sample: Sample
    utc_s: float | None
    stamp_s: float | None
    clock_s: float | None = None
    clock_wrap_s: float | None = None


class Gatherer(Protocol):
    """Holds the parts of an instant until they are released as a reading, or discarded."""

    def release(self) -> None: ...
    def discard(self) -> None: ...


class Assembler:
    """Collects what the decoders find on one link, and gives it out as readings.

    `choices` are the user's, by the names in `choices.py`. Links that share `navigation` share its choices.
    """

    def __init__(
        self,
        read_stamp: Callable[[bytes], float | None] | None = None,
        navigation: Navigation | None = None,
        choices: Mapping[str, str] | None = None,
    ) -> None:
        self._read_stamp = read_stamp
        self.is_live = read_stamp is None
        self.choices = choices or {}
        self.following = Following(self.choices)
        self.navigation = navigation or Navigation(self.following)
        self._owns_navigation = navigation is None
        self.format_name = ""
        self.sign_doubts: tuple[str, ...] = ()
        self.unrecognised: tuple[str, ...] = ()
        # Each reason that the followed sensor has given for disowning its readings.
        self.reasons: dict[str, None] = {}
        self.utc_s: float | None = None
        # What stood before the current telegram on its line.
        self.prefix = b""
        # The current sentence's address, and who sent the current telegram if its wrapping tells.
        self.address = self.sender = ""
        self._notes: dict[str, str] = {}
        # What a family must remember between telegrams, under a key of its own.
        self.memory: dict[str, Any] = {}
        self.link = ""  # names the sender of a telegram that does not name its own
        self.carried: dict[str, None] = {}  # the quantities that have been offered, used or not
        self.gatherers: dict[str, Gatherer] = {}
        self._ready: list[Reading] = []
        self._open: Reading | None = None
        self._expect_more = False
        self._source = self._heading_source = ""
        self._keeps_heading = True
        self._twins: dict[str, Twins] = {}

    def source(self, what: str = "") -> str:
        """The name of the current telegram's source: `what` or else its address, and its sender."""
        what = what or self.address
        return f"{what}@{self.sender}" if self.sender else what

    def follows(self, quantity: str, what: str = "", rank: int = 0) -> bool:
        """Whether heading, position, speed or wind is to be taken from the current telegram."""
        self.carried[quantity] = None
        return self.navigation.following.follows(quantity, self.source(what), rank)

    def note(self, subject: str, text: str) -> None:
        """Keeps one line for the user on each subject. An empty text withdraws it."""
        if not text:
            self._notes.pop(subject, None)
        elif subject in self._notes or len(self._notes) < _MAX_NOTES:
            self._notes[subject] = text

    def note_unread(self, name: str) -> None:
        """Tells the user of motion or wind that arrives in a form that Deckcast does not read."""
        self.note(name, f"{name} may hold motion or wind, but is not understood and is not used")

    def is_followed_twin(self, sample: Sample, source: str, part: str = "") -> bool:
        """False for a reading, or a `part` of one, from a second sensor that sends under the same name."""
        twins = self._twins.get(source + part)
        if twins is None:
            if len(self._twins) >= _MAX_TWINS:
                self._twins.clear()
            second = self.choices.get("motion", "").endswith("#2")
            twins = self._twins[source + part] = Twins(second, 3, wary=True) if part else Twins(second)
        admitted = twins.admits(sample)
        if twins.found and not admitted and "motion" not in self.choices:
            self.following.name_rival("motion", f"{source}#2")
        return admitted

    @property
    def notices(self) -> tuple[str, ...]:
        """A line on each thing that has been set aside or not understood."""
        return (*self.following.notices(), *self._notes.values())

    def add_motion(self, form: Format, sample: Sample, clock_s: float | None = None) -> None:
        self.add_reading(
            form, self.timed(form, sample, clock_s), self.source(form.name) if self.sender else form.name
        )

    def timed(self, form: Format, sample: Sample, clock_s: float | None) -> Reading:
        """The sample with the times of the current telegram."""
        prefix, stamp_s = self.prefix, None
        if prefix:
            if self._read_stamp:
                stamp_s = self._read_stamp(prefix)
            if stamp_s is None:
                stamp_s = tag_time_s(prefix)
        wrap_s = None if clock_s is None else form.clock_wrap_s
        return tuple.__new__(Reading, (sample, self.utc_s, stamp_s, clock_s, wrap_s))  # twice as fast

    def add_reading(self, form: Format, reading: Reading, source: str) -> None:
        sample = reading.sample
        fullness = _fullness(form, sample)
        # A sensor that sends two formats reports each instant twice, so only one is followed.
        if not self.following.follows("motion", source, fullness):
            return
        is_valid = sample.valid
        if is_valid and not form.sorts_twins and not self.is_followed_twin(sample, source):
            return
        if sample.heading_deg is not None:
            if source != self._heading_source:
                self._heading_source = source
                self._keeps_heading = self.following.keeps_own(
                    "heading", source, not form.unaided, not form.magnetic
                )
                if form.unaided and "heading" not in self.choices:
                    self.note(
                        "yaw",
                        f"the yaw of {source} is no heading; if a compass aids it, use heading={source}",
                    )
            if not self._keeps_heading:
                sample = sample._replace(heading_deg=None)
        if source != self._source:
            self._source, self._expect_more = source, False
        self.format_name, self.sign_doubts = form.name, form.sign_doubts
        if not is_valid:
            if reason := why_invalid(is_valid):
                self.reasons[reason] = None
        elif fullness < 2:
            sample = sample._replace(valid=False)
        if self.navigation.held:
            _, utc_s, stamp_s, clock_s, _ = reading
            sample = self.navigation.fill(sample, clock_s or stamp_s or utc_s, form.magnetic)
        if sample is not reading.sample:
            reading = Reading(sample, *reading[1:])
        if self._open is not None:
            self._ready.append(self._open)
            self._open = None
        if self._expect_more:
            self._open, self._expect_more = reading, False
        else:
            self._ready.append(reading)

    def add_rates(
        self, form: Format, heave: float | None, roll: float | None, pitch: float | None, yaw: float | None
    ) -> None:
        """Completes the reading that waits for its rates, in m/s and °/s, and makes the next one wait."""
        if self.source(form.name) != self._source:
            return
        if self._open is not None:
            sample = self._open.sample
            sample = Sample._make((*sample[:6], heave, roll, pitch, *sample[9:]))
            sample = sample if yaw is None else sample._replace(yaw_rate_deg_s=yaw)
            self._ready.append(Reading(sample, *self._open[1:]))
        self._open, self._expect_more = None, True

    def add_status(self, form: Format, valid: bool) -> None:
        """Judges the reading that waits for its status, and makes the next one wait."""
        if self.source(form.name) != self._source:
            return
        if self._open is not None:
            sample = self._open.sample
            self._ready.append(Reading(sample._replace(valid=valid and sample.valid), *self._open[1:]))
        self._open, self._expect_more = None, True

    def note_unrecognised(self, name: bytes) -> None:
        text = printable(name)
        if text not in self.unrecognised and len(self.unrecognised) < _MAX_UNRECOGNISED:
            self.unrecognised += (text,)

    def release(self) -> None:
        """Stops waiting for the rest of the latest reading."""
        for gatherer in self.gatherers.values():
            gatherer.release()
        if self._open is not None:
            self._ready.append(self._open)
            self._open = None

    def interrupt(self) -> None:
        """After a break in the link, a half-built reading is stale. Quality flags stand until renewed."""
        self._open, self._expect_more, self.format_name, self.sign_doubts = None, False, "", ()
        self._source = ""
        self.following.reopen("motion")
        for gatherer in self.gatherers.values():
            gatherer.discard()
        if self._owns_navigation:
            self.navigation.held.clear()

    def take(self) -> list[Reading]:
        ready, self._ready = self._ready, []
        return ready


def _fullness(form: Format, sample: Sample) -> int:
    """Heave counts most, then what it can be estimated from, then each angle, then certain signs."""
    return (
        (0 if sample.heave_m is None else 16)
        + (0 if sample.az_m_s2 is None and sample.gz_rad_s is None else 8)
        + (0 if sample.roll_deg is None else 2)
        + (0 if sample.pitch_deg is None else 2)
        + (0 if form.sign_doubts else 1)
    )
