"""A sentence of plain numbers, described by naming its fields."""

from typing import Any

from hardware.telegrams.nmea import bearing, negated, number, require

# A layout's word: the field of `Sample`, and the largest size that it can have.
_WORDS = {
    "heave": ("heave_m", 100),
    "roll": ("roll_deg", 180),
    "pitch": ("pitch_deg", 90),
    "heading": ("heading_deg", 360),
    "heave_rate": ("heave_rate_m_s", 100),
    "roll_rate": ("roll_rate_deg_s", 1000),
    "pitch_rate": ("pitch_rate_deg_s", 1000),
    "yaw_rate": ("yaw_rate_deg_s", 1000),
    "surge_rate": ("surge_m_s", 100),
    "sway_rate": ("sway_m_s", 100),
    "surge_acc": ("surge_m_s2", 100),
    "sway_acc": ("sway_m_s2", 100),
    "heave_acc": ("heave_m_s2", 100),
}


class Layout:
    """The fields after the address, a word each. `-` reverses a sign, and `_` is a field that is not read."""

    def __init__(self, words: str) -> None:
        self._count = len(words.split()) + 1
        self._places = [
            (at, *_WORDS[word.lstrip("-")], word[0] == "-")
            for at, word in enumerate(words.split(), 1)
            if word != "_"
        ]

    def read(self, fields: list[bytes]) -> dict[str, Any]:
        """The sentence's values as fields of `Sample`. Raises ValueError if it does not fit."""
        require(fields, self._count)
        values = {}
        for at, name, limit, is_reversed in self._places:
            value = bearing(fields[at]) if name == "heading_deg" else number(fields[at], limit)
            values[name] = negated(value) if is_reversed else value
        return values
