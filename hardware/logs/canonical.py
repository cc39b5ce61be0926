"""Canonical CSV: time_s, then the channels under their names in `Sample`."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Any, TextIO

from core.errors import InputError
from core.samples import CHANNELS, Sample

COLUMNS = Sample._fields[:-1]
_TIME_COLUMN = re.compile(r'(?:^|[,;\t])[ "]*time_s[ "]*(?:[,;\t]|$)', re.I)
_SPOOL_BYTES = 1 << 24


def is_canonical(head: str) -> bool:
    return any(_TIME_COLUMN.search(line) for line in head.splitlines())


def read_canonical(lines: Iterable[str]) -> Iterator[Sample]:
    """An empty or NaN cell is unknown, and a row without any motion is an invalid sample."""
    lines = iter(lines)
    skipped, header = next((n, line) for n, line in enumerate(lines) if is_canonical(line))
    delimiter = max(",;\t", key=header.count)
    rows = csv.reader(chain([header], lines), delimiter=delimiter, skipinitialspace=True)
    last_s = -math.inf
    try:
        names = [name.strip().lower() for name in next(rows)]
        places = _places(names)
        width = max(place or 0 for place in places) + 1
        for row in rows:
            if not "".join(row).strip():
                continue
            if len(row) < width and not any(line.strip() for line in lines):
                break  # the writer was stopped in mid-line
            if len(row) < width or any(row[len(names) :]):
                raise ValueError(f"{len(row)} cells, but the header has {len(names)}")
            values: list[Any] = [
                None if place is None else _number(row[place], names[place], delimiter) for place in places
            ]
            if values[0] is None:
                raise ValueError("time_s is missing")
            if values[0] < last_s:
                raise ValueError(f"time_s goes back from {last_s} to {values[0]}")
            if values[0] == last_s:
                raise ValueError(f"time_s repeats {last_s}")
            last_s = values[0]
            yield Sample._make([*values, values[1:4] != [None, None, None]])
    except (ValueError, csv.Error) as error:
        raise InputError(f"line {skipped + rows.line_num}: {error}") from error
    if last_s == -math.inf:
        raise InputError("there is a header but no samples")


def _places(names: list[str]) -> list[int | None]:
    if "time_s" not in names or not set(names) & set(CHANNELS):
        raise ValueError(f"the header needs time_s and at least one of {', '.join(CHANNELS)}")
    for name in COLUMNS:
        if names.count(name) > 1:
            raise ValueError(f"the column {name} appears twice")
    return [names.index(name) if name in names else None for name in COLUMNS]


def _number(cell: str, name: str, delimiter: str) -> float | None:
    if not cell.strip():
        return None
    try:
        value = float(cell if delimiter == "," else cell.replace(",", "."))
    except ValueError:
        raise ValueError(f"{name} is {cell[:40]!r}, not a number") from None
    return value if math.isfinite(value) else None


def write_canonical(samples: Iterable[Sample], stream: TextIO) -> None:
    """Writes times from 0 and the channels that occur. An invalid reading keeps only its time.

    Rows are spooled first, because a channel may appear late, and so that bad input leaves no partial output.
    """
    absent = set(range(1, len(COLUMNS)))
    origin_s = None
    with SpooledTemporaryFile(_SPOOL_BYTES, "w+", encoding="ascii") as spool:
        for sample in samples:
            if origin_s is None:
                origin_s = sample.time_s
            values = (sample.time_s - origin_s, *sample[1:-1])
            cells = ["" if value is None else _cell(value) for value in values]
            absent = {index for index in absent if not cells[index]}
            spool.write(",".join(cells if sample.valid else cells[:1] + [""] * (len(cells) - 1)) + "\n")
        kept = [index for index in range(len(COLUMNS)) if index not in absent]
        stream.write(",".join(COLUMNS[index] for index in kept) + "\n")
        spool.seek(0)
        for line in spool:
            cells = line[:-1].split(",")
            stream.write(",".join([cells[index] for index in kept]) + "\n")


def _cell(value: float) -> str:
    # Adding zero turns -0.0 into 0.0.
    return repr(round(float(value), 6) + 0.0) if math.isfinite(value) else ""
