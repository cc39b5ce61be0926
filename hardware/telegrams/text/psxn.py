"""Kongsberg Seatex $PSXN: 20 quality, 23 attitude and heave, 24 rates. Its heave is positive down."""

from core.types.samples import Sample, disowned
from hardware.telegrams.assembler import Assembler, Format
from hardware.telegrams.nmea import negated, number, require, sentence
from hardware.telegrams.text.utc import encode_zda

FORMAT = Format("PSXN")
# Normal, reduced, unknown. Any other flag disowns the reading.
_USABLE = frozenset((b"0", b"1", b""))
_FLAGGED = disowned("flags its heave, or its roll and pitch, as invalid")
_REST = {True: Sample(0.0)[5:], False: Sample(0.0, valid=_FLAGGED)[5:]}


def decode(fields: list[bytes], out: Assembler) -> None:
    """Adds a $PSXN's quality, motion or rates to `out`."""
    kind = fields[1]
    if kind == b"23":
        require(fields, 6)
        roll, pitch, heading = number(fields[2], 180), number(fields[3], 90), number(fields[4], 360)
        heave = negated(number(fields[5], 100))
        valid, heading_ok = out.memory.get("PSXN" + out.sender, (True, True))
        values = (0.0, heave, roll, pitch, heading if heading_ok else None) + _REST[valid]
        out.add_motion(FORMAT, tuple.__new__(Sample, values))  # the commonest telegram, built the quick way
    elif kind == b"20":
        require(fields, 6)
        out.memory["PSXN" + out.sender] = (
            fields[3] in _USABLE and fields[5] in _USABLE,
            fields[4] in _USABLE,
        )
    elif kind == b"24":
        require(fields, 6)
        out.add_rates(FORMAT, negated(number(fields[5], 100)), *(number(each, 1000) for each in fields[2:5]))
    elif kind in (b"10", b"11"):
        # The installer chooses their fields, so nothing says which is which.
        out.note_unrecognised(b"PSXN," + kind)
        out.note_unread(f"PSXN,{kind.decode()}")


def encode(sample: Sample) -> bytes:
    """A sample as $PSXN lines.

    Starts with ZDA, as a Seapath does, so that a receiver has the time at any speed of sending.
    """
    flag = 0 if sample.valid else 2
    motion = _fields(sample.roll_deg, sample.pitch_deg, sample.heading_deg, negated(sample.heave_m))
    data = encode_zda(sample.time_s) + sentence(f"PSXN,20,0,{flag},0,{flag}") + sentence(f"PSXN,23,{motion}")
    turning = sample.roll_rate_deg_s, sample.pitch_rate_deg_s, sample.yaw_rate_deg_s
    rates = _fields(*turning, negated(sample.heave_rate_m_s))
    return data + sentence(f"PSXN,24,{rates}") if rates.strip(",") else data


def _fields(*values: float | None) -> str:
    return ",".join("" if value is None else f"{value:.2f}" for value in values)
