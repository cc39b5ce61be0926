"""Decides which column holds what, in which unit, or says what the user must settle."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from core.types.errors import Ambiguous, InputError
from core.types.mounting import AXES
from core.types.results.table_preview import NO_COLUMN
from core.types.samples import DEGREE_M, Array
from hardware.files.logs.options import LogOptions
from hardware.files.tables.angles import are_degrees
from hardware.files.tables.dialects import key as dialect_key
from hardware.files.tables.headers import read_as, read_header, words
from hardware.files.tables.layout import TableLayout
from hardware.files.tables.numbers import decimal_mark, read_numbers
from hardware.files.tables.quantities import GROUPS, IMU, QUANTITIES, unit_named
from hardware.files.tables.rates import RATES, rate_unit
from hardware.files.tables.status import STATUS_HEADER
from hardware.files.tables.times import Calendar, guess_unit, is_clock

CLOCK = "clock"  # the unit of a time that is not a number
_SAMPLED_ROWS = 300
_CALENDAR_PARTS = ("year", "month", "day", "hour", "minute", "second")
_YAW = re.compile(r"(.*\.)?(yaw|azimuth|psi|heading|hdg)", re.I)


@dataclass
class Column:
    """Where a quantity stands in a table, and how its cells are read."""

    place: int
    unit: str | None = None
    turned: bool = False
    mark: str = "."
    bits: int = 0  # of a status, which must all be set


def quoted(text: str) -> str:
    """A cell or header, shortened and quoted for a message."""
    return repr(text[:60])


class ColumnPlan:
    """Which column holds each quantity, and in which unit.

    `problems` is empty if the table can be read. `cells` holds its first rows, column by column.
    """

    def __init__(self, layout: TableLayout, cells: Sequence[Sequence[str]], options: LogOptions) -> None:
        self.columns: dict[str, Column] = {}
        self.calendar_parts: list[int] = []
        self.problems: list[str] = []
        self.notes: list[str] = []
        self._layout, self._headers, self._cells, self._options = layout, layout.headers, cells, options
        self._chosen = {name: self._find(name, header) for name, header in options.columns.items()}
        found = {name: self._candidates(name) for name in QUANTITIES}
        sampled = (cells[place][:_SAMPLED_ROWS] for places in found.values() for place in places)
        self._mark = decimal_mark(chain.from_iterable(sampled))
        self._has_imu = all(found[name] for name in IMU)
        self._needs_imu = self._has_imu and not all(found[axis] for axis in AXES)
        for name, places in found.items():
            if name != "time" and (name not in IMU or self._has_imu):
                self._choose(name, places)
        self.unsettled: dict[str, Column] = {}  # rates without a unit
        self._settle_units()
        self._choose_time(found["time"])
        self._check_motion(found)
        # Columns that may speak against a row, though not in a form that is known.
        self.statuses = [
            place
            for place, text in enumerate(self._headers)
            if STATUS_HEADER.fullmatch("".join(words(text)))
            and not found["valid"]
            and "valid" not in self._chosen
        ]

    def _find(self, name: str, header: str) -> int | None:
        for key in (str.strip, words, lambda text: words(text.partition("(")[0].partition("[")[0])):
            places = [place for place, text in enumerate(self._headers) if key(text) == key(header)]
            if len(places) == 1:
                return places[0]
            if places:
                raise Ambiguous(f"several columns are called {quoted(header)}; give --column {name}=NUMBER")
        if header.lower() == NO_COLUMN:
            return None
        if header.isdecimal() and len(header) < 6 and 1 <= int(header) <= len(self._headers):
            return int(header) - 1
        raise InputError(f"there is no column {quoted(header)} for {name}; it has {self._listed()}")

    def _listed(self) -> str:
        return ", ".join(map(quoted, self._headers[:12])) + (" and more" if len(self._headers) > 12 else "")

    def _candidates(self, name: str) -> list[int]:
        if name in self._chosen:
            return [place for place in [self._chosen[name]] if place is not None]
        free = [(at, text) for at, text in enumerate(self._headers) if at not in self._chosen.values()]
        if known := [at for at, _ in free if self._is_known(name, at) and any(self._cells[at])]:
            return known
        exact = [at for at, text in free if text and text.lower() == QUANTITIES[name].field]
        named = [at for at, text in free if read_header(text).quantity == name]
        # A compass's rate of turn is smoothed, and gives way to the motion sensor's own.
        own = [at for at in named if name == "yaw_rate" and "yaw" in self._headers[at].lower()]
        return exact or own or named

    def _is_known(self, name: str, place: int) -> bool:
        """Whether the dialect keeps the quantity in this column."""
        known = self._layout.dialect.columns.get(name)
        return bool(known and known.header == dialect_key(self._headers[place]))

    def _asked(self, name: str) -> bool:
        return name in self._chosen or name in self._options.units

    def _required(self, name: str) -> bool:
        return name in AXES or self._asked(name) or (name in IMU and self._needs_imu)

    def _column(self, name: str, place: int) -> Column:
        heading, unit = read_as(name, self._headers[place]), self._options.units.get(name)
        if unit and not unit_named(name, unit):
            raise InputError(f"{quoted(unit)} is no unit of {name}")
        sampled = self._cells[place][:_SAMPLED_ROWS]
        mark = decimal_mark(sampled) or self._mark
        if mark is None and (odd := [c for c in sampled if "," in c and not read_numbers([c], ".")[1]]):
            raise InputError(
                f"the comma in {quoted(odd[0])} may mark decimals or thousands; save it with a decimal point"
            )
        turned = heading.turned or name.removesuffix("_rate") in self._layout.turned
        turned |= name == "heave_rate" and words(self._headers[place])[0].startswith("down")
        column = Column(place, unit_named(name, unit) if unit else heading.unit, turned, mark or ".")
        if self._is_known(name, place):
            known = self._layout.dialect.columns[name]
            column.unit, column.turned = column.unit or known.unit, turned or known.turned
            column.bits = self._layout.dialect.valid_bits
        return column

    def _choose(self, name: str, places: list[int]) -> None:
        if len(places) > 1 and self._required(name):
            both = " and ".join(f"{place + 1} ({quoted(self._headers[place])})" for place in places[:4])
            self.problems.append(f"columns {both} could each be {name}: give --column {name}={places[0] + 1}")
        elif len(places) == 1:
            self.columns[name] = self._column(name, places[0])

    def _values(self, column: Column) -> Array:
        values = read_numbers(self._cells[column.place], column.mark)[0]
        return values[np.isfinite(values)]

    def _bare(self, name: str) -> bool:
        column = self.columns.get(name)
        return bool(column and not column.unit and not read_as(name, self._headers[column.place]).strange)

    def _settle_units(self) -> None:
        bare = [self.columns[name] for name in filter(self._bare, ("roll", "pitch"))]
        yaws = [
            Column(at, mark=self._mark or ".")
            for at, text in enumerate(self._headers)
            if _YAW.fullmatch(text)
        ]
        angles = [values for column in bare if len(values := self._values(column))]
        if are_degrees(angles, self._values(yaws[0]) if yaws else np.empty(0)):
            for column in bare:
                column.unit = "deg"
        for name in filter(self._bare, ("heading", "wind_from")):
            values = np.abs(self._values(self.columns[name]))
            if len(values) and 2 * math.pi + 0.01 < np.percentile(values, 95) <= 360:
                self.columns[name].unit = "deg"
        for name in filter(self._bare, ("latitude", "longitude")):
            # Only one beyond 2π shows that a position is not in radians.
            pair = [self.columns[each] for each in ("latitude", "longitude") if each in self.columns]
            if any((np.abs(self._values(column)) > math.tau).any() for column in pair):
                self.columns[name].unit = "deg"
        for name, column in list(self.columns.items()):
            if name in RATES and self._bare(name) and not self._asked(name):
                self.unsettled[name] = self.columns.pop(name)
            elif column.unit or not QUANTITIES[name].units:
                if column.turned and name in AXES:
                    self.notes.append(f"reversed {name}, as the file gives its sign the other way")
            elif self._required(name) and len(self._values(column)):
                self._ask_unit(name, column)
            else:
                del self.columns[name]

    def settle_rates(self, time_s: Array) -> None:
        """Takes up the rates without a unit that agree with their quantities, given the first rows' times."""

        def numbers(name: str, column: Column) -> Array:
            scale = QUANTITIES[name].units.get(column.unit or "", 1.0)
            return read_numbers(self._cells[column.place], column.mark)[0] * (
                -scale if column.turned else scale
            )

        for name, column in self.unsettled.items():
            of, units = RATES[name]
            if of not in self.columns or (of == "longitude" and "latitude" not in self.columns):
                continue
            quantity, column.turned = numbers(of, self.columns[of]), False
            if of in ("latitude", "longitude"):
                latitude = np.radians(numbers("latitude", self.columns["latitude"]))
                quantity *= DEGREE_M * (
                    np.cos(np.median(np.nan_to_num(latitude))) if of == "longitude" else 1
                )
            sizes = {unit: QUANTITIES[name].units[unit] for unit in units}
            if found := rate_unit(time_s, quantity, numbers(name, column), sizes):
                column.unit, column.turned = found
                self.columns[name] = column

    def _ask_unit(self, name: str, column: Column) -> None:
        values = self._values(column)
        flag = next((group for group in ("accel", "gyro") if name in GROUPS[group]), name)
        if any(f"--unit {flag}=" in problem for problem in self.problems):
            return
        span = f" (values {values.min():g} to {values.max():g})" if len(values) else ""
        sign = ", and --invert heave if it is positive down" if name == "heave" and not column.turned else ""
        self.problems.append(
            f"the unit of column {quoted(self._headers[column.place])} is unknown{span}: "
            f"give --unit {flag}={'|'.join(QUANTITIES[name].units)}{sign}"
        )

    def stamps(self, cells: Sequence[Sequence[str]], place: int) -> Sequence[str]:
        if self.calendar_parts:
            parts = zip(*(map(str.strip, cells[at]) for at in self.calendar_parts), strict=True)
            return [f"{y}-{m}-{d} {h}:{minute:0>2}:{s}" for y, m, d, h, minute, s in parts]
        date = self.columns.get("date")
        if date is None or date.place == place or len(cells[place]) == 0:
            return cells[place]
        # A spreadsheet adds midnight to a date, and a time column may hold the date again.
        return [
            time if len(time) > 18 else f"{day.removesuffix('00:00:00')} {time.strip()}"
            for day, time in zip(cells[date.place], cells[place], strict=True)
        ]

    def _is_clock(self, place: int) -> bool:
        filled = [cell for cell in self._cells[place][:_SAMPLED_ROWS] if cell.strip()]
        return 2 * sum(map(is_clock, filled)) > len(filled)

    def _choose_time(self, places: list[int]) -> None:
        if "time" not in self._chosen:
            names = ["".join(words(text)).removesuffix("s") for text in self._headers]
            if all(part in names for part in _CALENDAR_PARTS) and "time" not in names:
                self.calendar_parts = [names.index(part) for part in _CALENDAR_PARTS]
                self.columns["time"] = Column(self.calendar_parts[-1], CLOCK)
                return
            places = places or [place for place in range(len(self._headers)) if self._is_clock(place)]
        columns = [self._time_column(place) for place in places]
        if self._layout.rate_hz and "time" not in self._chosen:
            columns = [one for one in columns if one.unit == CLOCK or len(self._values(one))]
        if columns:
            self.columns["time"] = column = min(columns, key=self._rank) if columns[1:] else columns[0]
            if column.unit is None:
                self._ask_unit("time", column)
        elif not (self._options.rate_hz or self._layout.rate_hz):
            self.problems.append("there is no time column: give --column time=HEADER, or --rate HZ")

    def _time_column(self, place: int) -> Column:
        if self._is_clock(place):
            return Column(place, CLOCK)
        column = self._column("time", place)
        if column.unit is None and not read_as("time", self._headers[place]).strange:
            column.unit = guess_unit(self._values(column))
        return column

    def _rank(self, column: Column) -> tuple[bool, ...]:
        """Of several clocks the best is a usable one, then the sensor's, then one that is not rounded."""
        if column.unit == CLOCK:
            times = Calendar(self._options.date_order, False).read(self.stamps(self._cells, column.place))
        else:
            times = read_numbers(self._cells[column.place], column.mark)[0]
        said = set(words(self._headers[column.place]))
        return (
            column.unit is None,
            bool((np.diff(times) > 0).sum() < 0.75 * (len(times) - 1)),
            bool(said & {"logger", "pc"}),
            not said & {"sensor", "mru", "imu", "ins", "gps"},
            column.unit in ("s", CLOCK) and not np.nansum(times % 1),
        )

    def _check_motion(self, found: dict[str, list[int]]) -> None:
        if not self._has_imu and not any(found[axis] for axis in AXES):
            self.problems.insert(
                0,
                f"no column is known as heave, roll or pitch (such as heave_m), nor all six of a raw IMU, "
                f"among {self._listed()}: give --column heave=HEADER",
            )
        for axis in AXES:
            if not found[axis] and axis not in self._chosen:
                near = [text for text in self._headers if axis in text.lower() and not read_header(text)[0]]
                if near and not self._has_imu:
                    self.notes.append(f"left out {quoted(near[0])} (--column {axis}=HEADER reads it)")
                if axis in self._options.units and axis == "heave":
                    self.problems.append("--unit names heave, but no column does: give --column heave=HEADER")
