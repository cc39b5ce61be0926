"""Logs of telegrams, one a line, with or without a logger's stamp."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import BinaryIO

from core.errors import InputError
from core.samples import Sample
from hardware.clock import Timeline
from hardware.decoder import Decoder, LineBuffer
from hardware.logs.stamps import read_stamp
from hardware.telegrams.assembler import Reading

_CHUNK_BYTES = 1 << 16
# A file with no telegram this far in is something else.
_FOREIGN_BYTES = 1 << 22
_BURST_S = 0.003
_MAX_BURST = 1000
_REHEARSAL_BURSTS = 300


def read_telegrams(stream: BinaryIO) -> Iterator[Sample]:
    """Times start from 0."""
    decoder, timeline = Decoder(read_stamp), Timeline(live=False)
    bursts = _bursts(_readings(stream, decoder))
    # A rehearsal learns the rate, so that the first samples are timed as well as the rest.
    head = list(islice(bursts, _REHEARSAL_BURSTS))
    for burst in head:
        timeline.stamp(burst, burst[-1].stamp_s)
    timeline.rewind()
    origin_s = None
    for burst in chain(head, bursts):
        for sample in timeline.stamp(burst, burst[-1].stamp_s):
            if origin_s is None:
                origin_s = sample.time_s
            yield Sample(round(sample.time_s - origin_s, 6), *sample[1:])
    if origin_s is None:
        raise InputError(_why_empty(decoder))


def _readings(stream: BinaryIO, decoder: Decoder) -> Iterator[Reading]:
    buffer = LineBuffer()
    for chunk in chain(iter(lambda: stream.read(_CHUNK_BYTES), b""), [b"\n"]):
        for line in buffer.feed(chunk):
            decoder.decode(line)
        yield from decoder.assembler.take()
        if not decoder.telegrams and decoder.junk_bytes > _FOREIGN_BYTES:
            break
    decoder.assembler.release()
    yield from decoder.assembler.take()


def _bursts(readings: Iterator[Reading]) -> Iterator[list[Reading]]:
    """Groups readings that reached the logger together."""
    burst: list[Reading] = []
    for reading in readings:
        if burst:
            last_s, now_s = burst[-1].stamp_s, reading.stamp_s
            if last_s is None or now_s is None or abs(now_s - last_s) > _BURST_S or len(burst) >= _MAX_BURST:
                yield burst
                burst = []
        burst.append(reading)
    if burst:
        yield burst


def _why_empty(decoder: Decoder) -> str:
    if decoder.assembler.format_name:
        return f"the {decoder.assembler.format_name} telegrams have no time (logger stamp, GGA or ZDA)"
    if decoder.bad_checksums or decoder.malformed:
        damage = f"{decoder.bad_checksums} bad checksums, {decoder.malformed} malformed"
        return f"no usable motion telegram ({damage})"
    if decoder.telegrams:
        return "it holds telegrams, but no motion ($PSXN,23 or TSS1)"
    return (
        "neither a log of $PSXN,23 or TSS1 telegrams, "
        "nor CSV with the columns time_s and heave_m, roll_deg or pitch_deg"
    )
