"""Kongsberg Seatex $PSXN: 20 quality, 23 attitude and heave, 24 rates. Its heave is positive down."""

from core.samples import Sample
from hardware.telegrams.assembler import Assembler
from hardware.telegrams.nmea import negated, number, sentence
from hardware.telegrams.utc import encode_zda

NAME = "PSXN"
# Normal, reduced, unknown. Any other flag disowns the reading.
_USABLE = (b"0", b"1", b"")


def decode(fields: list[bytes], out: Assembler) -> None:
    if len(fields) < 2 or fields[1] not in (b"20", b"23", b"24"):
        return
    if len(fields) < 6 or any(fields[6:]):
        raise ValueError("wrong number of fields")
    if fields[1] == b"20":
        vertical, heading_ok, attitude = (flag in _USABLE for flag in fields[3:6])
        out.memory[NAME] = (vertical and attitude, heading_ok)
    elif fields[1] == b"23":
        roll, pitch, heading = number(fields[2], 180), number(fields[3], 90), number(fields[4], 360)
        heave = negated(number(fields[5], 100))
        valid, heading_ok = out.memory.get(NAME, (True, True))
        valid = valid and (heave, roll, pitch) != (None, None, None)
        out.add_motion(NAME, Sample(0.0, heave, roll, pitch, heading if heading_ok else None, valid=valid))
    else:
        out.add_rates(
            NAME,
            roll_rate_deg_s=number(fields[2], 1000),
            pitch_rate_deg_s=number(fields[3], 1000),
            heave_rate_m_s=negated(number(fields[5], 100)),
        )


def encode(sample: Sample) -> bytes:
    """Starts with ZDA, as a Seapath does, so that a receiver has the time at any speed of sending."""
    flag = 0 if sample.valid else 2
    motion = _fields(sample.roll_deg, sample.pitch_deg, sample.heading_deg, negated(sample.heave_m))
    data = encode_zda(sample.time_s) + sentence(f"PSXN,20,0,{flag},0,{flag}") + sentence(f"PSXN,23,{motion}")
    rates = _fields(sample.roll_rate_deg_s, sample.pitch_rate_deg_s, None, negated(sample.heave_rate_m_s))
    return data + sentence(f"PSXN,24,{rates}") if rates.strip(",") else data


def _fields(*values: float | None) -> str:
    return ",".join("" if value is None else f"{value:.2f}" for value in values)
