"""The telegram families. Each is one module and one line in a table here.

A decoder reports to an `Assembler`, and raises ValueError for a malformed telegram before any change.
"""

import re
from collections.abc import Callable

from hardware.telegrams import psxn, tss1, utc
from hardware.telegrams.assembler import Assembler

# NMEA sentences, by proprietary address or by the three letters after the talker.
SENTENCES: dict[bytes, Callable[[list[bytes], Assembler], None]] = {
    b"PSXN": psxn.decode,
    b"GGA": utc.decode_gga,
    b"ZDA": utc.decode_zda,
}

# Other text telegrams, by a pattern that ends the line.
PATTERNS: list[tuple[re.Pattern[bytes], Callable[[re.Match[bytes], Assembler], None]]] = [
    (tss1.PATTERN, tss1.decode),
]
