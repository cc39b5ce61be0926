"""Ship Motion Control's $PSMC sentences. Their pitch is positive bow down, and their yaw drifts."""

import re
from math import hypot

from core.types.samples import Sample, disowned
from hardware.telegrams.assembler import Assembler, Format
from hardware.telegrams.imu import without_gravity
from hardware.telegrams.layout import Layout
from hardware.telegrams.text.utc import DAY_S, seconds_of_day

_LAYOUTS = {
    "A": "roll -pitch heave _ _",
    "D": "roll -pitch roll_rate -pitch_rate yaw_rate _",
    "E": "roll -pitch heading heave _ _",
    "G": "_ _ roll -pitch _ _ heave surge_acc sway_acc heave_acc",
    "I": "roll -pitch heading roll_rate -pitch_rate yaw_rate _ _ heave surge_rate -sway_rate heave_rate",
    "J": "_ _ roll -pitch _ _ heave surge_acc sway_acc heave_acc",
    "K": "heave heave_rate heave_acc roll -pitch _",
    "M": "roll -pitch heading _ _ heave roll_rate -pitch_rate yaw_rate surge_acc sway_acc heave_acc",
    "R": "roll -pitch",
    "S": "roll -pitch heave",
}
# Descriptions of PSMCA disagree.
SENTENCES = {
    f"PSMC{letter}".encode(): (
        Format(f"PSMC{letter}", ("heave", "roll", "pitch") if letter == "A" else (), DAY_S, unaided=True),
        Layout(words),
    )
    for letter, words in _LAYOUTS.items()
}
# In its first minute the sensor sends the letters of its manual, such as +rr.rr, for numbers.
_LETTERS = re.compile(rb"[+-]?[a-zA-Z]+\.[a-zA-Z]+")
_VALUE = rb",[+-]?(?:\d+\.\d{2,}|[a-zA-Z]+\.[a-zA-Z]+)"
WHOLE = re.compile(
    rb"PSMC(?:S(?:%s){3}|A(?:%s){5}|(?:R%s|J,[^,]+,[^,]+(?:%s){7}),[+-]?\w+\.\w{3})" % ((_VALUE,) * 4)
)
_SETTLING = Sample(0.0, valid=disowned("is settling"))


def decode(fields: list[bytes], out: Assembler) -> None:
    """Adds a sentence's motion to `out`."""
    form, layout = SENTENCES[fields[0]]
    try:
        values = layout.read(fields)
    except ValueError:
        if sum(bool(_LETTERS.fullmatch(field)) for field in fields) < 2:
            raise
        out.add_motion(form, _SETTLING)
        return
    clock_s = seconds_of_day(fields[2].replace(b":", b"")) if fields[0] in (b"PSMCG", b"PSMCJ") else None
    if "surge_m_s2" in values:
        # The guide does not say which way X and Y point.
        x, y = values.pop("surge_m_s2"), values.pop("sway_m_s2")
        values["horizontal_m_s2"] = None if x is None or y is None else round(hypot(x, y), 4)
    if values.get("heave_m_s2") is not None:
        values["heave_m_s2"] = without_gravity(values["heave_m_s2"])
    out.add_motion(form, Sample(0.0, **values), clock_s)
