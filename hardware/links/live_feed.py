"""Samples from a live sensor, with heading, speed and wind from any number of other ports."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from core.types.link import LinkStatus, Origin, PortStatus
from core.types.samples import Sample, why_invalid
from hardware.links.port import NEVER, Port
from hardware.links.sources import Source
from hardware.telegrams.choices import DIALECTS
from hardware.telegrams.decoder import Decoder, describe
from hardware.timing.timeline import Timeline


class LiveFeed:
    """A live sensor as a stream of timed samples. For one thread; the first `poll` opens the ports.

    `tap` gets the port ("motion", "second", "port3"…) and each raw chunk, except those of a rival sender.
    """

    def __init__(
        self,
        source: Source,
        others: Sequence[Source] = (),
        tap: Callable[[str, bytes], None] | None = None,
        tcp_silent_s: float | None = None,
    ) -> None:
        self.source = source
        choices = dict(choice for each in (*others, source) for choice in each.choices)
        named = bool(others) and source.kind != "udp"  # there, the sending host names a source
        self._port = Port(source, Decoder(choices=choices), partial(tap, "motion") if tap else None, named)
        self._port.tcp_silent_s = tcp_silent_s or self._port.tcp_silent_s
        self._others: list[Port] = []
        for number, other in enumerate(others, 2):
            decoder = Decoder(navigation=self._port.decoder.assembler.navigation, choices=choices)
            name = "second" if number == 2 else f"port{number}"
            self._others.append(Port(other, decoder, partial(tap, name) if tap else None, named=True))
        self._timeline = Timeline(live=True)
        self._latest: Sample | None = None
        self._fault = self._doubt = ""
        self._samples = 0
        self._sample_at = NEVER

    @property
    def connected(self) -> bool:
        """Whether the sensor's port is open, whatever arrives on it."""
        return self._port.connected

    @property
    def open_error(self) -> str | None:
        """Why the sensor's port could not be opened at the last try, or None."""
        return self._port.open_error

    @property
    def doubt(self) -> str:
        """As of the latest `poll`: why it is unclear which sender is the ship's, or "" when it is clear."""
        return self._doubt

    @property
    def sender(self) -> str:
        """The UDP host and the TAG name of the followed sensor, as far as it has them."""
        return self._port.sender

    def poll(self, timeout_s: float = 0.05) -> list[Sample]:
        """The samples that have arrived, waiting about `timeout_s` at most for the first."""
        for other in self._others:
            other.admit(len(other.read(0.0)), 0.0)
        readings = self._port.read(timeout_s)
        now, self._doubt = time.monotonic(), self._port.doubt()
        samples = self._timeline.stamp(readings, now)
        span_s = 0.0
        if samples and self._timeline.has_own_time:
            span_s = samples[-1].time_s - (self._latest or samples[0]).time_s
        if not self._port.admit(len(readings), span_s):
            samples = [sample._replace(valid=False) for sample in samples[-1:]]
        if samples:
            self._sample_at, self._latest, self._fault = now, samples[-1], self._timeline.fault
            self._samples += len(samples)
            self._port.period_s = self._timeline.period_s or 0.0
        return samples

    def status(self) -> LinkStatus:
        """The link's health and counts at this moment."""
        port, decoder = self._port, self._port.decoder
        ports = (port, *self._others)
        message, problem = self._diagnose()
        return LinkStatus(
            connected=port.connected,
            message=message,
            problem=problem,
            format_name=decoder.assembler.format_name,
            rate_hz=1 / port.period_s if port.period_s and port.is_recent(self._sample_at) else None,
            age_s=time.monotonic() - self._sample_at if self._samples else None,
            samples=self._samples,
            bad_checksums=decoder.bad_checksums,
            malformed=decoder.malformed,
            junk_bytes=decoder.junk_bytes,
            raw_lines=tuple(map(describe, port.frames)),
            baud=port.baud,
            sign_doubts=decoder.assembler.sign_doubts,
            unrecognised=tuple(
                dict.fromkeys(
                    name
                    for each in ports
                    for name in (*each.decoder.assembler.unrecognised, *each.decoder.unused)
                )
            ),
            notices=tuple(self._notices()),
            origins=decoder.assembler.following.origins(),
            dialects=tuple(self._dialects()),
            ports=tuple(map(self._describe, ports)),
            doubt=self._doubt,
            sender=self.sender,
        )

    def close(self) -> None:
        """Closes every port for good."""
        for port in (self._port, *self._others):
            port.close()

    def _diagnose(self) -> tuple[str, bool]:
        port, place = self._port, self._port.source.place
        if self._doubt and port.connected:
            return self._doubt, True
        if not (self._latest and port.connected and port.is_recent(self._sample_at)):
            return port.diagnose()
        if self._fault:
            return f"Readings on {place} {self._fault} and are not used; if that lasts, reconnect", True
        if not self._latest.valid:
            reason = why_invalid(self._latest.valid)
            return reason or "The sensor flags its readings as invalid; it may be settling", True
        return f"Receiving on {place}", False

    def _describe(self, port: Port) -> PortStatus:
        decoder = port.decoder
        motion = [name] if (name := decoder.assembler.format_name) else []
        carries = (*(f"motion ({name})" for name in motion), *decoder.assembler.carried)
        if port is self._port:
            return PortStatus(port.source.place, carries)
        fault = ""
        if not (port.connected and port.is_recent(port.telegram_at)):
            message, is_fault = port.diagnose("A further device")
            fault = message if is_fault else ""
        elif motion and not self._samples:
            fault = f"Motion arrives on {port.source.place}; to use it, make that the motion sensor's port"
        elif not carries:
            fault = f"Telegrams arrive on {port.source.place}, but none with heading, position, speed or wind"
        return PortStatus(port.source.place, carries, fault)

    def _notices(self) -> Iterator[str]:
        yield from self._port.decoder.assembler.notices
        for port in self._others:
            place, assembler = port.source.place, port.decoder.assembler
            if assembler.format_name:
                yield f"the motion on {place} is not used, only that on {self._port.source.place}"
            else:
                yield from (f"on {place}, {notice}" for notice in assembler.notices)

    def _dialects(self) -> Iterator[Origin]:
        assembler = self._port.decoder.assembler
        for name, makers in DIALECTS.items():
            if name in assembler.format_name.lower() or name in assembler.choices:
                yield Origin(name, "", makers, assembler.choices.get(name, ""))
