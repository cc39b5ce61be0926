"""Finds a rate's unit, where its header has none, from how the quantity itself changes."""

import numpy as np

from core.types.samples import Array

# Each rate: the quantity whose rate it is, and the units that it may have. Those lie far enough apart.
RATES = {
    "heave_rate": ("heave", ("m/s", "cm/s", "mm/s")),
    "roll_rate": ("roll", ("deg/s", "rad/s")),
    "pitch_rate": ("pitch", ("deg/s", "rad/s")),
    "yaw_rate": ("heading", ("deg/s", "rad/s", "deg/min")),
    "east": ("longitude", ("m/s", "kn", "cm/s", "mm/s")),
    "north": ("latitude", ("m/s", "kn", "cm/s", "mm/s")),
}
_LEAST_ROWS, _LEAST_AGREEMENT, _SLACK = 60, 0.85, 1.3


def rate_unit(
    time_s: Array, quantity: Array, rate: Array, units: dict[str, float]
) -> tuple[str, bool] | None:
    """The one of `units` in which the `rate` agrees with the `quantity`, and whether it is reversed."""
    with np.errstate(all="ignore"):
        found, stated = np.diff(quantity) / np.diff(time_s), (rate[1:] + rate[:-1]) / 2
        known = np.isfinite(found + stated)
        if known.sum() < _LEAST_ROWS:
            return None
        # The wildest steps are gaps, or a heading that passes north.
        known &= abs(found) <= np.percentile(abs(found[known]), 98)
        found, stated = found[known], stated[known]
        scale = found @ stated / (stated @ stated)
        if not abs(scale) * np.linalg.norm(stated) > _LEAST_AGREEMENT * np.linalg.norm(found):
            return None
    return next(
        ((unit, bool(scale < 0)) for unit, size in units.items() if 1 / _SLACK < abs(scale) / size < _SLACK),
        None,
    )
