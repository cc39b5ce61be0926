"""Reads a vessel's TOML file and the RAO table that it names."""

import cmath
import csv
import difflib
import io
import itertools
import math
import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from core.errors import InputError
from core.vessel import RaoTable, Vessel

VERSION = 1
REQUIRED = ("length_m", "beam_m", "draught_m", "block_coefficient", "gm_m", "roll_period_s")
NUMBERS = (*REQUIRED, "waterplane_coefficient", "roll_damping")
KEYS = (*NUMBERS, "name", "rao", "version")
COLUMNS = ("omega_rad_s", "from_deg", "speed_m_s", "motion", "amplitude", "phase_deg")
MOTIONS = ("heave", "roll", "pitch")
UNUSED_MOTIONS = ("surge", "sway", "yaw")

# Frequency, direction, speed and motion.
Entries = dict[tuple[float, float, float, str], complex]


def load_vessel(path: str | Path) -> Vessel:
    path = Path(path)
    text = _read_text(path)
    try:
        fields = tomllib.loads(text)
        _check_fields(fields)
        return Vessel(
            name=fields.get("name", path.stem),
            table=_load_table(path.parent / fields["rao"]) if "rao" in fields else None,
            **{key: fields[key] for key in NUMBERS if key in fields},
        )
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not a TOML vessel file: {error}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"cannot read {path}: it is not UTF-8 text") from error


def _check_fields(fields: dict[str, Any]) -> None:
    if fields.get("version", VERSION) != VERSION:
        raise InputError(f"the file has version {fields['version']!r}; this Deckcast reads version {VERSION}")
    for key, value in fields.items():
        if key not in KEYS:
            hints = "".join(f"; did you mean {near}?" for near in difflib.get_close_matches(key, KEYS, 1))
            raise InputError(f"unknown key {key!r}{hints}")
        if key in NUMBERS and type(value) not in (int, float):
            raise InputError(f"{key} must be a number, not {value!r}")
        if key in ("name", "rao") and not isinstance(value, str):
            raise InputError(f"{key} must be text in quotes, not {value!r}")
    if missing := [key for key in REQUIRED if key not in fields]:
        raise InputError(f"missing {', '.join(missing)}")


def _load_table(path: Path) -> RaoTable:
    entries = _with_other_side(_read_entries(path))
    omegas, directions, speeds = (sorted({float(key[axis]) for key in entries}) for axis in range(3))
    if len(omegas) < 2:
        raise InputError(f"{path.name} needs rows for at least two frequencies")
    try:
        values = [entries[key] for key in itertools.product(omegas, directions, speeds, MOTIONS)]
    except KeyError as error:
        omega, direction, speed, motion = error.args[0]
        raise InputError(
            f"{path.name} has no {motion} row for {omega:g} rad/s from {direction:g}° at {speed:g} m/s"
        ) from error
    shape = (len(omegas), len(directions), len(speeds), len(MOTIONS))
    return RaoTable(np.array(omegas), np.array(directions), np.array(speeds), np.reshape(values, shape))


def _read_entries(path: Path) -> Entries:
    text = _read_text(path)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    rows = (row for row in reader if any(cell.strip() for cell in row))
    entries: Entries = {}
    try:
        header = [name.strip().lower() for name in next(rows, [])]
        if missing := [name for name in COLUMNS if name not in header]:
            raise InputError(f"{path.name} lacks the columns {', '.join(missing)}")
        for row in rows:
            if len(row) != len(header):
                raise ValueError(f"expected {len(header)} values, found {len(row)}")
            _add_entry(entries, dict(zip(header, row, strict=True)))
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path.name} line {reader.line_num}: {error}") from error
    return entries


def _add_entry(entries: Entries, row: dict[str, str]) -> None:
    motion = row["motion"].strip().lower()
    if motion in UNUSED_MOTIONS:
        return
    if motion not in MOTIONS:
        raise ValueError(f"unknown motion {motion!r}")
    numbers = [float(row[name]) for name in COLUMNS if name != "motion"]
    omega, direction, speed, amplitude, phase_deg = numbers
    if not all(map(math.isfinite, numbers)) or omega <= 0 or not 0 <= amplitude <= 1000:
        raise ValueError("numbers must be finite, the frequency above 0 and the amplitude from 0 to 1000")
    value = cmath.rect(amplitude, math.radians(phase_deg))
    # A table may close the circle by giving 360° as well as 0°.
    known = entries.setdefault((omega, direction % 360, speed, motion), value)
    if not cmath.isclose(known, value, rel_tol=0.01, abs_tol=1e-3):
        raise ValueError(f"an earlier row gives another {motion} for the same wave and speed")


def _with_other_side(entries: Entries) -> Entries:
    """Mirrors a table that covers only one side of the ship."""
    if len({direction < 180 for _, direction, _, _ in entries if direction % 180}) != 1:
        return entries
    mirrored = {
        (omega, -direction % 360, speed, motion): -value if motion == "roll" else value
        for (omega, direction, speed, motion), value in entries.items()
    }
    return mirrored | entries
