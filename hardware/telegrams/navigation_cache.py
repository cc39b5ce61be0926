"""The latest heading, speed, position and wind, held for the motion samples that follow until stale."""

from dataclasses import dataclass
from typing import Any

from core.types.samples import Sample
from hardware.telegrams.following import Following

HEADING, SPEED, WIND, WIND_FROM = map(
    Sample._fields.index, ("heading_deg", "speed_m_s", "wind_m_s", "wind_from_deg")
)
LATITUDE, LONGITUDE, EAST, NORTH = map(
    Sample._fields.index, ("latitude_deg", "longitude_deg", "east_m_s", "north_m_s")
)
YAW_RATE = Sample._fields.index("yaw_rate_deg_s")
_LIFE_S = 10.0
# Telegrams may have no time, so a value also lapses after five of its own intervals, counted in samples.
_LIFE_INTERVALS, _MIN_LIFE_SAMPLES, _MAX_LIFE_SAMPLES = 5, 50, 2000


@dataclass(slots=True)
class _Held:
    value: float
    reported_at: int
    lapses_at: int
    since_s: float | None = None


class Navigation:
    """The latest heading, speed, position and wind, to fill into motion samples."""

    def __init__(self, following: Following | None = None) -> None:
        self.following = following or Following({})
        self.held: dict[int, _Held] = {}
        self._samples = 0

    def report(self, field: int, value: float | None) -> None:
        """None withdraws the value."""
        before = self.held.pop(field, None)
        if value is None:
            return
        life = _MIN_LIFE_SAMPLES
        if before:
            interval = self._samples - before.reported_at
            # Two sentences in a row with the same quantity say nothing about its interval.
            life = max(life, _LIFE_INTERVALS * interval or before.lapses_at - before.reported_at)
        self.held[field] = _Held(value, self._samples, self._samples + min(life, _MAX_LIFE_SAMPLES))

    def fill(self, sample: Sample, now_s: float | None, replace: bool) -> Sample:
        """The sample's own values stand, unless `replace`."""
        self._samples += 1
        values: list[Any] = list(sample)
        for field, held in self.held.items():
            if held.since_s is None:
                held.since_s = now_s
            elif now_s is not None and now_s - held.since_s > _LIFE_S:
                held.lapses_at = 0
            if self._samples <= held.lapses_at and (replace or values[field] is None):
                values[field] = held.value
        return Sample._make(values)
