"""One live input, from bytes to readings, over a link that mends itself."""

import time
from collections import deque
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace

from hardware.links.opener import Opener
from hardware.links.rate_limit import FloodGuard
from hardware.links.sender_choice import SenderChoice
from hardware.links.sender_stream import SenderStream
from hardware.links.serial_ports.baud import BaudHunt
from hardware.links.serial_ports.usb import Adapter
from hardware.links.sources import AUTO_BAUD, Source
from hardware.links.transports import SerialInput, Transport
from hardware.telegrams.assembler import Reading
from hardware.telegrams.decoder import Decoder

RETRY_S = 0.5
REFUSE_S = 5.0
SILENT_S = 2.0
# A pulled cable leaves a TCP connection looking open.
TCP_SILENT_S = 10.0
MAX_SENDERS = 16
NEVER = float("-inf")
# Bytes this close together are one burst.
_BURST_S = 0.003
_BATCH_BYTES = 1 << 17
# The headers of IEC 61162-450's datagrams: sentences, and then files, radar images and PGNs.
_SENTENCES, _NOT_SENTENCES = b"UdPbC\0", (b"RaUdP\0", b"RrUdP\0", b"RpUdP\0", b"NkPgN\0")


class Port:
    """One serial, UDP or TCP input that opens and reopens itself. `tap` gets the bytes that are used.

    The sources on a port that is `named` bear its name, to tell them from their like on other ports.
    """

    def __init__(
        self, source: Source, decoder: Decoder, tap: Callable[[bytes], None] | None, named: bool = False
    ) -> None:
        self.source, self.decoder = source, decoder
        self.open_error: str | None = None
        self.frames: deque[bytes] = deque(maxlen=50)
        self.period_s = 0.0
        self.tcp_silent_s = TCP_SILENT_S
        self.telegram_at = NEVER
        self._tap, self._named = tap, named
        self._first_motion_at = NEVER
        self._kept = ""  # the followed sensor's name in its TAG blocks
        self._transport: Transport | None = None
        self._opener: Opener | None = None
        self._adapter, self._flood = Adapter(), FloodGuard()
        self._hunt = BaudHunt() if source.kind == "serial" and source.baud == AUTO_BAUD else None
        self._senders: dict[Hashable, SenderStream] = {}
        self._choice = SenderChoice()  # outlasts a lost link, which must not hand the port to a rival
        self._had_motion = False
        self._lost = ""
        self._closed = False
        self._unmetered_bytes = 0
        self._metered_at = time.monotonic()
        self._retry_at = self._opened_at = self._bytes_at = self._bad_checksum_at = NEVER

    @property
    def connected(self) -> bool:
        """Whether the port is open, whatever arrives on it."""
        return self._transport is not None

    @property
    def baud(self) -> int | None:
        """A serial port's baud rate, as given or once found; otherwise None."""
        if self._hunt:
            return self._hunt.baud if self._hunt.found else None
        return self.source.baud or None

    @property
    def sender(self) -> str:
        """The UDP host and the TAG name of the followed sensor, as far as it has them."""
        host = address[0] if (address := self._choice.address) else ""
        return " ".join(dict.fromkeys(filter(None, (host, self._kept))))

    def doubt(self) -> str:
        """Why it is unclear which UDP sender is the ship's sensor, or "" when it is clear."""
        return self._choice.doubt(time.monotonic(), self._silent_s())

    def read(self, timeout_s: float) -> list[Reading]:
        """The readings that have arrived, waiting about `timeout_s` at most for the first."""
        deadline = time.monotonic() + timeout_s
        transport = self._transport or self._connect(timeout_s)
        readings: list[Reading] = []
        if transport is None:
            return readings
        try:
            while self._unmetered_bytes < _BATCH_BYTES:
                wait_s = _BURST_S if readings else max(deadline - time.monotonic(), 0.0)
                received = transport.read(wait_s if timeout_s else 0.0)
                if received:
                    readings += self._receive(*received)
                # Without a timeout, still take what is waiting.
                if (not received and (readings or not timeout_s)) or time.monotonic() >= deadline + _BURST_S:
                    break
            if self.source.kind in ("tcp", "ws", "wss") and self._quiet_s() > self.tcp_silent_s:
                raise TimeoutError("it has gone silent")
            if self._hunt and isinstance(transport, SerialInput) and self._hunt.move_on(time.monotonic()):
                self._senders.clear()
                transport.set_baud(self._hunt.baud)
        except OSError as error:
            cause = "it was unplugged or closed" if self.source.kind == "serial" else error.strerror or error
            self._lost = f"Lost {self.source.place}: {cause}. Reconnecting"
            self._disconnect(RETRY_S)
        return readings

    def admit(self, samples: int, sensor_span_s: float) -> bool:
        """Whether what `read` gave is within the rate limits. A flood closes the port for a while."""
        now = time.monotonic()
        excess = self._flood.excess(
            samples, self._unmetered_bytes, max(now - self._metered_at, sensor_span_s)
        )
        self._metered_at, self._unmetered_bytes = now, 0
        if excess:
            self.open_error = f"Refused {self.source.place}: it sends more than the limit of {excess}"
            self._disconnect(REFUSE_S)
        return not excess

    def close(self) -> None:
        """Closes the port for good."""
        self._closed = True
        if self._opener:
            self._opener.abandon()
            self._opener = None
        self._disconnect(RETRY_S)

    def is_recent(self, moment: float) -> bool:
        """Whether a moment on the monotonic clock is too near for the sensor to count as silent since."""
        return time.monotonic() - moment < self._silent_s()

    def diagnose(self, device: str = "The sensor") -> tuple[str, bool]:
        """Why nothing of use arrives, and whether that is a fault."""
        place = self.source.place
        if self._closed:
            return "Disconnected", False
        if self._transport is None:
            fault = self.open_error or self._lost
            return fault or f"Opening {place}", bool(fault)
        if doubt := self.doubt():
            return doubt, True
        if getattr(self._transport, "only_broadcasts", False) and not self.is_recent(self._bytes_at):
            return (
                f"{place} is busy, in use by another program; only broadcasts can be heard, and none come",
                True,
            )
        if self.is_recent(self._opened_at):
            return f"Waiting for telegrams on {place}", False
        if self.is_recent(self.telegram_at):
            advice = "check the sensor's output format"
            if self._kept:
                advice = f"{self._kept} has stopped sending it, and no other sensor takes its place unasked"
            return f"Telegrams arrive on {place}, but none with motion; {advice}", True
        if self._hunt and not self._hunt.found and self.is_recent(self._bytes_at):
            return f"Bytes arrive on {place}; looking for the baud rate (now {self._hunt.baud})", True
        advice = f"the baud rate (now {self.baud})" if self.baud else "the sensor's output format"
        if self.is_recent(self._bad_checksum_at):
            return f"Telegrams on {place} fail their checksums; check the cable and {advice}", True
        if self.is_recent(self._bytes_at):
            return f"Bytes arrive on {place}, but no telegrams; check {advice}", True
        return f"{device} is silent: nothing on {place} for {self._quiet_s():.0f} s", True

    def _connect(self, timeout_s: float) -> Transport | None:
        if self._opener is None:
            if self._closed or time.monotonic() < self._retry_at:
                time.sleep(timeout_s)
                return None
            source = replace(self.source, baud=self._hunt.baud) if self._hunt else self.source
            self._opener = Opener(source, self._adapter)
        if self._opener.wait(timeout_s):
            self.source = replace(self.source, port=self._opener.source.port)
            self._transport, self.open_error, self._opener = self._opener.transport, self._opener.error, None
            self._opened_at = time.monotonic()
            self._retry_at = self._opened_at + RETRY_S
            if self._hunt:
                self._hunt.restart(self._opened_at)
        return self._transport

    def _disconnect(self, pause_s: float) -> None:
        if self._transport:
            with suppress(OSError):
                self._transport.close()
        self._transport = None
        self._senders.clear()
        self.decoder.assembler.interrupt()
        self._retry_at = time.monotonic() + pause_s

    def _receive(self, data: bytes, address: Hashable) -> list[Reading]:
        now, decoder = time.monotonic(), self.decoder
        self._unmetered_bytes += len(data)
        sender = self._senders.pop(address, None) or SenderStream(Decoder(choices=decoder.assembler.choices))
        origin = (address[0], address[1]) if isinstance(address, tuple) else None
        link = self._link(origin[0] if origin else "")
        for assembler in (decoder.assembler, sender.probe.assembler):
            assembler.link = assembler.sender = link
        self._senders[address] = sender
        if len(self._senders) > MAX_SENDERS:
            del self._senders[next(iter(self._senders))]
        if data[:6] in _NOT_SENTENCES:
            decoder.assembler.note_unrecognised(b"IEC 61162-450 " + data[:5])
            return []
        frames = sender.framer.feed(data.removeprefix(_SENTENCES), datagram=self.source.kind == "udp")
        self.frames.extend(frame[:160] for frame in frames[-50:])
        followed = origin == self._choice.address
        # A rival's telegrams reach neither the decoder nor the recording.
        is_new_motion = not followed and sender.has_motion(frames)
        if origin and is_new_motion and not self._choice.admits(origin, now, self._silent_s()):
            for each in sender.probe.assembler.following.origins():
                decoder.assembler.following.name_rival(each.quantity, each.source)
            return []
        if self._tap:
            self._tap(data)
        if self._had_motion and not self.is_recent(self._bytes_at):
            decoder.assembler.interrupt()
        self._bytes_at = now
        telegrams, bad_checksums = decoder.telegrams, decoder.bad_checksums
        for frame in frames:
            decoder.decode(frame)
        if decoder.telegrams > telegrams:
            self.telegram_at = now
        if decoder.bad_checksums > bad_checksums:
            self._bad_checksum_at = now
        if self._hunt:
            self._hunt.hear(len(data), decoder.telegrams > telegrams, now)
        readings = decoder.assembler.take()
        if readings:
            if not self._had_motion:
                self._had_motion, self._first_motion_at = True, now
            # Another sensor sits elsewhere in the ship, so its motion must not continue this one's.
            settled = readings[-1].sample.heave_m is not None or not self.is_recent(self._first_motion_at)
            if decoder.tags.in_use and settled and not self._kept:
                self._kept = decoder.assembler.following.keep_sender("motion")
            if origin and followed:
                self._choice.admits(origin, now, self._silent_s())
        return readings

    def _link(self, host: str) -> str:
        if not self._named:
            return host
        source = self.source
        if not source.net_port:
            return source.port.rpartition("/")[2]
        return f"{host or source.host}:{source.net_port}"

    def _silent_s(self) -> float:
        return max(SILENT_S, 3 * min(self.period_s, 2.0))

    def _quiet_s(self) -> float:
        return time.monotonic() - max(self._bytes_at, self._opened_at)
