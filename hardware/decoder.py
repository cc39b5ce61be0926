"""From bytes to lines, and from lines to readings."""

import re
from collections.abc import Callable

from hardware.telegrams import PATTERNS, SENTENCES
from hardware.telegrams.assembler import Assembler
from hardware.telegrams.nmea import checksum

MAX_LINE_BYTES = 1024
# Some sensors drop the checksum's leading zero.
_SENTENCE = re.compile(rb'\$([A-Z][A-Z0-9]{2,7},[^$*]*)(?:\*([0-9A-Fa-f]{1,2})[\s"]*$)?')
_CLOSED_SENTENCE = re.compile(rb"\$.*\*[0-9A-Fa-f]{2}$")
_PRINTABLE = bytes(range(32, 127)) + b"\t"


class Decoder:
    """Decodes whole lines into `assembler` and counts what it cannot use."""

    def __init__(self, read_stamp: Callable[[bytes], float | None] | None = None) -> None:
        self.assembler = Assembler(read_stamp)
        self.telegrams = self.bad_checksums = self.malformed = self.junk_bytes = 0

    def decode(self, line: bytes) -> None:
        try:
            if len(line) > MAX_LINE_BYTES or not (self._sentence(line) or self._pattern(line)):
                self._reject(line)
        except ValueError:
            self.malformed += 1

    def _sentence(self, line: bytes) -> bool:
        match = _SENTENCE.match(line, max(line.rfind(b"$"), 0))
        if not match:
            return False
        body, given = match.groups()
        if given and int(given, 16) != checksum(body):
            self.bad_checksums += 1
            return True
        fields = body.split(b",")
        decode = SENTENCES.get(fields[0]) or SENTENCES.get(fields[0][2:])
        if decode and not given:
            raise ValueError("cut short")
        self._accept(line[: match.start()])
        if decode:
            decode(fields, self.assembler)
        return True

    def _pattern(self, line: bytes) -> bool:
        line = line.rstrip(b'" \t')
        for pattern, decode in PATTERNS:
            if match := pattern.search(line):
                self._accept(line[: match.start()])
                decode(match, self.assembler)
                return True
        return False

    def _accept(self, prefix: bytes) -> None:
        self.telegrams += 1
        self.junk_bytes += len(prefix.translate(None, _PRINTABLE))
        self.assembler.prefix = prefix

    def _reject(self, line: bytes) -> None:
        if line[:1] in b"$:" and len(line) <= MAX_LINE_BYTES and not line.translate(None, _PRINTABLE):
            self.malformed += 1
        else:
            self.junk_bytes += len(line)


class LineBuffer:
    """Cuts one byte stream into lines, whatever its chunks, in bounded memory."""

    def __init__(self) -> None:
        self._tail = b""

    def feed(self, data: bytes, datagram: bool = False) -> list[bytes]:
        *lines, self._tail = (self._tail + data).replace(b"\r", b"\n").split(b"\n")
        # Many devices leave the line ending off the last telegram of a datagram.
        if len(self._tail) > MAX_LINE_BYTES or (datagram and _is_whole(self._tail)):
            lines.append(self._tail)
            self._tail = b""
        return [line for line in lines if line]


def _is_whole(line: bytes) -> bool:
    return bool(_CLOSED_SENTENCE.search(line)) or any(pattern.search(line) for pattern, _ in PATTERNS)
