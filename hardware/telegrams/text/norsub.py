"""Norwegian Subsea's $PNORSUB sentences. Z points down."""

from core.types.samples import Sample, disowned
from hardware.telegrams.assembler import Assembler, Format
from hardware.telegrams.imu import without_gravity
from hardware.telegrams.layout import Layout

_SHORT = "_ _ roll pitch heading -heave"
_RATES = "roll_rate pitch_rate yaw_rate surge_rate sway_rate -heave_rate"
_LONG = f"_ _ roll pitch heading _ _ -heave {_RATES} _ _ -heave_acc"
# The layout, the counter's ticks in a second, and how many fields hold a status word; with none it is 1 or 0.
_KINDS = {
    "": (_SHORT + " _", 1e3, 0),
    "2": (_SHORT + " -heave_rate _", 1e3, 0),
    "6": (_LONG + " _", 1e3, 0),
    "7": (_LONG + " _" * 7, 1e3, 1),
    "7b": (_LONG + " _" * 8, 1e3, 2),
    "8": (_LONG + " _" * 7, 1e6, 1),
}
SENTENCES = {
    f"PNORSUB{kind}".encode(): (
        Format(f"PNORSUB{kind}", (), 2**32 / ticks, magnetic=True),
        Layout(words),
        ticks,
        size,
    )
    for kind, (words, ticks, size) in _KINDS.items()
}
_ERROR = disowned("reports an error")
# Bits that are set while all is well.
_HEALTH = (
    (3 << 16, disowned("flags its roll and pitch as unhealthy")),
    (3 << 22, disowned("flags its heave as unhealthy")),
    (1 << 1, _ERROR),
)


def decode(fields: list[bytes], out: Assembler) -> None:
    """Adds a sentence's motion to `out`, with its own time."""
    form, layout, ticks, size = SENTENCES[fields[0]]
    values, count = layout.read(fields), int(fields[1])
    status = int(fields[-1]) if size < 2 else int(fields[-2]) | int(fields[-1]) << 16
    if size:
        valid = next((flag for bits, flag in _HEALTH if status & bits != bits), True)
    else:
        valid = status == 1 or _ERROR
    if values.get("heave_m_s2") is not None:
        values["heave_m_s2"] = without_gravity(values["heave_m_s2"])
    out.add_motion(form, Sample(0.0, valid=valid, **values), count % 2**32 / ticks)
