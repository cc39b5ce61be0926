"""Samples from a live sensor, over a link that mends itself."""

import time
from collections import deque
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field

from core.link import LinkStatus
from core.samples import Sample
from hardware.clock import Timeline
from hardware.decoder import Decoder, LineBuffer
from hardware.opener import Opener
from hardware.sources import Source
from hardware.telegrams.assembler import Reading
from hardware.transports import Transport

RETRY_S = 0.5
SILENT_S = 2.0
# A pulled cable leaves a TCP connection looking open.
TCP_SILENT_S = 10.0
MAX_SENDERS = 16
# Bytes this close together are one burst.
_BURST_S = 0.003
_NEVER = float("-inf")


@dataclass
class _Sender:
    lines: LineBuffer = field(default_factory=LineBuffer)
    motion_at: float = _NEVER


class LiveFeed:
    """Used from one thread. Nothing is opened before the first `poll`."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.open_error: str | None = None
        self._decoder = Decoder()
        self._timeline = Timeline(live=True)
        self._transport: Transport | None = None
        self._opener: Opener | None = None
        self._senders: dict[Hashable, _Sender] = {}
        self._followed = _Sender()
        self._raw_lines: deque[bytes] = deque(maxlen=50)
        self._lost = ""
        self._closed = False
        self._valid = True
        self._samples = 0
        self._retry_at = self._opened_at = self._bytes_at = self._telegram_at = _NEVER
        self._sample_at = self._rival_at = self._bad_checksum_at = _NEVER

    def poll(self, timeout_s: float = 0.05) -> list[Sample]:
        """The samples that have arrived, waiting about `timeout_s` at most for the first."""
        deadline = time.monotonic() + timeout_s
        transport = self._transport or self._connect(timeout_s)
        if transport is None:
            return []
        readings: list[Reading] = []
        try:
            while True:
                wait_s = _BURST_S if readings else max(deadline - time.monotonic(), 0.0)
                received = transport.read(wait_s)
                if received:
                    readings += self._receive(*received)
                if (readings and not received) or time.monotonic() >= deadline:
                    break
            if self.source.kind == "tcp" and self._quiet_s() > TCP_SILENT_S:
                raise TimeoutError("it has gone silent")
        except OSError as error:
            cause = "it was unplugged or closed" if self.source.kind == "serial" else error.strerror or error
            self._lost = f"Lost {self.source.place}: {cause}. Reconnecting"
            self._disconnect()
        if not readings:
            return []
        self._sample_at = time.monotonic()
        self._samples += len(readings)
        self._valid = readings[-1].sample.valid
        return self._timeline.stamp(readings, self._sample_at)

    def status(self) -> LinkStatus:
        message, problem = self._diagnose()
        age_s = time.monotonic() - self._sample_at if self._samples else None
        period_s = self._timeline.period_s
        return LinkStatus(
            connected=self._transport is not None,
            message=message,
            problem=problem,
            format_name=self._decoder.assembler.format_name,
            rate_hz=1 / period_s if period_s and self._is_recent(self._sample_at) else None,
            age_s=age_s,
            samples=self._samples,
            bad_checksums=self._decoder.bad_checksums,
            malformed=self._decoder.malformed,
            junk_bytes=self._decoder.junk_bytes,
            raw_lines=tuple(repr(line)[2:-1] for line in self._raw_lines),
        )

    def close(self) -> None:
        self._closed = True
        if self._opener:
            self._opener.abandon()
            self._opener = None
        self._disconnect()

    def _connect(self, timeout_s: float) -> Transport | None:
        if self._opener is None:
            if self._closed or time.monotonic() < self._retry_at:
                time.sleep(timeout_s)
                return None
            self._opener = Opener(self.source)
        if self._opener.wait(timeout_s):
            self._transport, self.open_error, self._opener = self._opener.transport, self._opener.error, None
            self._opened_at = time.monotonic()
            self._retry_at = self._opened_at + RETRY_S
        return self._transport

    def _disconnect(self) -> None:
        if self._transport:
            with suppress(OSError):
                self._transport.close()
        self._transport = None
        self._senders.clear()
        self._decoder.assembler.interrupt()
        self._retry_at = time.monotonic() + RETRY_S

    def _receive(self, data: bytes, address: Hashable) -> list[Reading]:
        now = time.monotonic()
        if self._samples and not self._is_recent(self._bytes_at):
            self._decoder.assembler.interrupt()
        self._bytes_at = now
        sender = self._senders.pop(address, _Sender())
        self._senders[address] = sender
        if len(self._senders) > MAX_SENDERS:
            del self._senders[next(iter(self._senders))]
        lines = sender.lines.feed(data, datagram=self.source.kind == "udp")
        self._raw_lines.extend(line[:160] for line in lines)
        # Two motion sensors on one port would interleave into nonsense, so follow the later one.
        is_rival = sender is not self._followed and sender.motion_at != _NEVER
        if is_rival and self._is_recent(self._followed.motion_at):
            self._rival_at = now
            return []
        decoder = self._decoder
        telegrams, bad_checksums = decoder.telegrams, decoder.bad_checksums
        for line in lines:
            decoder.decode(line)
        if decoder.telegrams > telegrams:
            self._telegram_at = now
        if decoder.bad_checksums > bad_checksums:
            self._bad_checksum_at = now
        readings = decoder.assembler.take()
        if readings:
            sender.motion_at, self._followed = now, sender
        return readings

    def _quiet_s(self) -> float:
        return time.monotonic() - max(self._bytes_at, self._opened_at)

    def _is_recent(self, moment: float) -> bool:
        return time.monotonic() - moment < max(SILENT_S, 3 * min(self._timeline.period_s or 0.0, 2.0))

    def _diagnose(self) -> tuple[str, bool]:
        place = self.source.place
        if self._closed:
            return "Disconnected", False
        if self._transport is None:
            fault = self.open_error or self._lost
            return fault or f"Opening {place}", bool(fault)
        if self._is_recent(self._sample_at):
            if not self._valid:
                return "The sensor flags its readings as invalid; it may be settling", True
            if self._is_recent(self._rival_at):
                return f"More than one motion sensor sends to {place}; give each its own port", True
            return f"Receiving on {place}", False
        if self._is_recent(self._opened_at):
            return f"Waiting for telegrams on {place}", False
        if self._is_recent(self._telegram_at):
            return (
                f"Telegrams arrive on {place}, but none with motion; check the sensor's output format",
                True,
            )
        advice = "the sensor's output format"
        if self.source.kind == "serial":
            advice = f"the baud rate (now {self.source.baud})"
        if self._is_recent(self._bad_checksum_at):
            return f"Telegrams on {place} fail their checksums; check the cable and {advice}", True
        if self._is_recent(self._bytes_at):
            return f"Bytes arrive on {place}, but no telegrams; check {advice}", True
        return f"The sensor is silent: nothing on {place} for {self._quiet_s():.0f} s", True
