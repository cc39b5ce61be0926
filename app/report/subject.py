"""What a report is about, and the work of reviewing it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from app.inputs.extract import Extract
from app.inputs.loaded_log import Record
from app.inputs.recording_events import Events, Mark, Restart
from app.report.operations import Reviews
from core.engine import EngineSettings
from core.evaluation.rerun import Changes, Rerun
from core.excerpt import WHOLE, Excerpt
from core.types.buoy import BuoyReading
from core.types.samples import Sample
from core.types.wave_update import WaveUpdate
from hardware.files.recording import read_entries, read_header, with_earlier_parts

_PLAUSIBLE_UTC_S = (6e8, 5e9)  # any other time has an origin of its own


@dataclass(frozen=True)
class Subject:
    """What a report is about: the samples, their settings and events, and how to label them."""

    name: str
    samples: Extract
    settings: EngineSettings
    events: Events | None = None  # of a recording
    as_recorded: bool = True  # a recording's own settings and light hold, not `settings`
    from_s: float = 0.0
    origin_utc_s: float | None = None  # of the first sample
    simulated: bool = False
    profile: str = ""
    notes: tuple[str, ...] = ()
    # Puts a wave radar's updates among the samples, in place of any that `events` has.
    with_waves: Callable[[Iterable[Sample]], Iterable[Sample | WaveUpdate]] | None = None
    # Likewise the wave buoys' readings.
    with_buoys: (
        Callable[[Iterable[Sample | WaveUpdate]], Iterable[Sample | WaveUpdate | BuoyReading]] | None
    ) = None
    excerpt: Excerpt = WHOLE  # counted from `from_s`

    @property
    def span(self) -> Excerpt:
        """What is reported on, counted from the first of `samples`."""
        return Excerpt(self.from_s + self.excerpt.start_s, self.from_s + self.excerpt.end_s)

    @property
    def recorded(self) -> Events | None:
        return self.events if self.as_recorded and self.events and self.events.settings else None

    @property
    def marks(self) -> Sequence[Mark]:
        return [mark for mark in self.events.marks if mark.time_s <= self.span.end_s] if self.events else ()

    def utc(self, time_s: float) -> datetime | None:
        return None if self.origin_utc_s is None else datetime.fromtimestamp(self.origin_utc_s + time_s, UTC)


def review(subject: Subject, progress: Callable[[float], None] = lambda _share: None) -> Reviews:
    """Runs the engine over the subject's samples, and returns what happened."""
    span = subject.span

    def samples() -> Iterator[Sample]:
        for count, sample in enumerate(span.until_end(subject.samples)):
            if count == 0:
                start_s = sample.time_s
            elif count % 100 == 0:
                progress((sample.time_s - start_s) / (min(subject.samples.duration_s, span.end_s) or 1))
            yield sample

    events = subject.recorded
    changes: Changes = {}
    if events and isinstance(record := subject.samples, Record):
        changes = {
            count: [partial(record.restarted, count, c) if isinstance(c, Restart) else c for c in listed]
            for count, listed in events.changes.items()
        }
    items = (subject.with_waves or (subject.events.with_waves if subject.events else iter))(samples())
    with_buoys = subject.with_buoys or (subject.events.buoys.among if subject.events else None)
    both = with_buoys(items) if with_buoys else items
    rerun = Rerun(both, (events and events.settings) or subject.settings, changes, span.start_s)
    return Reviews(rerun, span.start_s, events)


def origin_utc_s(samples: Extract, paths: Sequence[Path] = ()) -> float | None:
    """The Unix time of the first sample; None if the source does not tell."""
    time_s = next(iter(samples)).time_s
    if paths and all(map(read_header, paths)):
        time_s = 0.0
        with with_earlier_parts(paths)[0].open("rb") as stream:
            for entry in read_entries(stream):
                if entry.get("kind") == "samples" and (rows := entry["rows"]):
                    time_s = entry["utc"] - (float(rows[-1]["time_s"]) - float(rows[0]["time_s"]))
                    break
    return as_utc_s(time_s)


def as_utc_s(time_s: float) -> float | None:
    """A time if it can be a Unix time, and otherwise None."""
    return time_s if _PLAUSIBLE_UTC_S[0] < time_s < _PLAUSIBLE_UTC_S[1] else None
