"""What the user says of a log that the log does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class LogOptions:
    rate_hz: float | None = None  # for a log without any time
    columns: Mapping[str, str] = field(default_factory=dict)  # CSV: "heave" to its header
    units: Mapping[str, str] = field(default_factory=dict)  # CSV: "heave" to "cm"
    date_order: str | None = None  # "dmy" or "mdy"
