"""The channels that a record offers: all that it holds, and the motions that an operation limits."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from app.inputs.loaded_log import Record
from core.motion.kinematics import available
from core.motion.slow_channel import filled_in
from core.motion.trace import quantities_at
from core.types.operation import AT_SET_DOWN, QUANTITIES, Operation, Point
from core.types.results.series import Series
from core.types.samples import CHANNELS, HEAVE, PITCH, ROLL
from widgets.explore.channels import Channel, named


class Catalogue:
    """One record's channels. A measured one is built only once, whatever the operation."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._measured = {name: cache(partial(_measured, record, name)) for name in record.channels}

    def channels(self, operation: Operation) -> list[Channel]:
        """With the operation's limit and forecast on those that they are about."""
        point_m, limits = operation.point_m, operation.limits
        own = (ROLL, PITCH) if any(point_m) else CHANNELS  # the same at the sensor as at the point
        found = [
            Channel(*named(name), series, *((name, limits.get(name)) if name in own else ("", None)))
            for name, series in self._measured.items()
        ]
        for key in available(
            (HEAVE, *(key for key in limits if key != HEAVE)), self._record.channels, point_m
        ):
            if key not in own:
                name, series = f"{QUANTITIES[key].label} at the point", _derived(self._record, key, point_m)
                found.append(Channel(name, QUANTITIES[key].unit, series, key, limits.get(key)))
            if (there_m := operation.set_down_m) is not None and key in AT_SET_DOWN and key in limits:
                name, series = (
                    f"{QUANTITIES[key].label} at the set-down",
                    _derived(self._record, key, there_m),
                )
                found.append(Channel(name, QUANTITIES[key].unit, series, AT_SET_DOWN[key], limits[key]))
        return found


def _measured(record: Record, name: str) -> Series:
    return Series(record.elapsed_s, record.column(name))


def _derived(record: Record, key: str, point_m: Point) -> Callable[[], Series]:
    @cache
    def series() -> Series:
        motion = filled_in(record.elapsed_s, np.column_stack([record.column(name) for name in CHANNELS]))
        values = quantities_at(record.elapsed_s, motion, point_m).get(key)
        return Series(record.elapsed_s, np.full(len(motion), np.nan) if values is None else values)

    return series
