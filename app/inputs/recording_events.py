"""What a recording holds beside its samples."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from app import __version__
from app.inputs.buoy_log import BuoyLog, due
from core.engine import EngineSettings
from core.types.buoy import BuoyReading
from core.types.errors import InputError
from core.types.mounting import Mounting
from core.types.samples import Sample
from core.types.snapshot import Decision, State
from core.types.wave_update import WaveUpdate
from hardware.files.recording import read_entries, read_header, with_earlier_parts
from hardware.files.recording.buoys import readings_in
from hardware.files.recording.entries import Entry, samples_in
from hardware.files.recording.folder import last_entries
from hardware.files.recording.waves import WaveEntries, compact
from hardware.files.serialiser import from_table

_MISSING = "part of the run is missing; decisions may differ"


class Mark(NamedTuple):
    """An operator's note, or the start or end of an operation."""

    time_s: float
    kind: str
    text: str


class Restart(NamedTuple):
    """A new engine takes over. It is told the motion from `from_s` on, or else starts empty."""

    from_s: float | None = None
    tally: tuple[float, ...] = ()  # the light's track record, which it takes up
    deck_inputs: tuple[str, ...] = ()  # measured earlier, and so missed if they do not come


Change = EngineSettings | Restart


class Events:
    """Filled by `read`. Times are seconds since the first sample."""

    def __init__(self) -> None:
        self.changes: dict[int, list[Change]] = {}  # by the number of samples that came before
        self.waves: dict[int, list[WaveUpdate | bool]] = {}  # likewise; a bool connects or drops the radar
        self.buoys = BuoyLog()
        self.settings: EngineSettings | None = None  # the first; None for a log that is no recording
        self.marks: list[Mark] = []
        self.shown: list[Decision] = []
        self.shown_also: list[tuple[State, ...]] = []  # with each of those, the further operations' lights
        self.opens_s = 0.0  # where the files that were asked for begin
        self.caveat = ""  # why the decisions may differ from those that were shown
        self.mountings: dict[int, Mounting] = {}  # by the number of samples that came before
        self._count = 0
        self._readings: list[BuoyReading] = []  # those of the samples that follow, on their run's clock
        self._wave_entries = WaveEntries()
        self._origin_s = self._last_s = self._last_utc_s = self._shown_utc_s = 0.0
        self._shift_s: float | None = None  # from the present run's clock to the first run's
        self._earlier_shift_s = 0.0  # that of the last run with samples

    def withheld(self, time_s: float) -> Decision | None:
        """The no_data that was shown then. Its cause, a stalled computer say, need not be in the samples."""
        index = bisect_right(self.shown, time_s, key=lambda decision: decision.time_s)
        return self.shown[index - 1] if index and self.shown[index - 1].state is State.NO_DATA else None

    def keep_waves(self, items: Iterable[Sample | WaveUpdate]) -> Iterator[Sample]:
        """Takes a log's updates out from among its samples."""
        self.waves, count, before = {0: [True]}, 0, None
        for item in items:
            if isinstance(item, Sample):
                count += 1
                yield item
            else:
                if sight := item.sight:  # a whole log's pictures are held at once
                    item = replace(item, sight=replace(sight, picture=sight.picture[::2, ::2].copy()))
                self.waves.setdefault(count, []).append(kept := compact(item, before))
                before = before if kept.problem else kept

    def with_waves(self, samples: Iterable[Sample]) -> Iterator[Sample | WaveUpdate]:
        for count, sample in enumerate(samples):
            yield from (each for each in self.waves.get(count, ()) if isinstance(each, WaveUpdate))
            yield sample

    def read(self, paths: Sequence[Path], progress: Callable[[float], None]) -> Iterator[Sample]:
        asked = {(header["run"], header["part"]) for path in paths if (header := read_header(path))}
        parts, run, last_n, opened = with_earlier_parts(paths), None, -1, False
        ends = last_entries(parts)
        for number, path in enumerate(parts):
            try:
                with path.open("rb") as stream:
                    entries, size = read_entries(stream), path.stat().st_size
                    header = next(entries)
                    if header["run"] != run:
                        run, last_n, self._shift_s = header["run"], -1, None
                    if not opened and (run, header["part"]) in asked:
                        opened, self.opens_s = True, self._last_s - self._origin_s
                    if header.get("deckcast") != __version__:
                        self.caveat = self.caveat or "recorded by another release; decisions may differ"
                    for entry in entries:
                        if entry["n"] > ends.get(header["run"], math.inf):
                            break
                        if entry["n"] > last_n + 1:
                            self.caveat = _MISSING
                        if entry["n"] > last_n:
                            last_n = entry["n"]
                            yield from self._take(entry)
                        progress((number + stream.tell() / size) / len(parts))
            except OSError as error:
                raise InputError(f"{path}: cannot be read: {error.strerror}") from error
            except InputError as error:
                raise InputError(f"{path}: {error}") from error
            except (KeyError, TypeError, ValueError) as error:
                raise InputError(f"{path}: entry {last_n} of the recording is damaged") from error
        if not self._count:
            raise InputError(f"{paths[0]}: the recording holds no motion; the sensor sent none")
        end_s = round(self._last_s - self._origin_s, 6)
        self.marks = [mark._replace(time_s=min(mark.time_s, end_s)) for mark in self.marks]

    def _take(self, entry: Entry) -> Sequence[Sample]:
        match entry["kind"]:
            case "samples":
                return self._take_samples(samples_in(entry), entry["utc"])
            case "settings":
                settings = from_table(EngineSettings, entry["engine"], strict=False)
                self.settings = self.settings or settings
                self.changes.setdefault(self._count, []).append(settings)
            case "mounting":
                self._take_mounting(entry)
            case "radar":
                self.waves.setdefault(self._count, []).append(entry["connected"] is True)
            case "wave_vessel" | "wave_grid" | "wave_fit" | "waves" if update := self._wave_entries.take(
                entry
            ):
                shifted = replace(update, time_s=update.time_s + (self._shift_s or 0.0))
                self.waves.setdefault(self._count, []).append(shifted)
            case "buoys":
                self.buoys.switches[self._count] = entry["connected"] is True
            case "buoy":
                self._readings += readings_in(entry)
            case "mark":
                self.marks.append(Mark(self._time_s(entry), str(entry["mark"]), str(entry["text"])))
            case "shown" if entry["state"] in tuple(State):
                self._take_shown(entry)
        return ()

    def _take_mounting(self, entry: Entry) -> None:
        restart = Restart()
        self.mountings[self._count] = from_table(Mounting, entry["mounting"], strict=False)
        if (recalled := entry.get("recalled")) and self._count:
            # A run that resumes goes on with the clock of the one before.
            self._shift_s = self._earlier_shift_s
            from_s = round(float(recalled["from_s"]) + self._shift_s - self._origin_s, 6)
            restart = Restart(from_s, tuple(map(float, recalled["tally"])))
        if recalled and (restart.from_s is None or restart.from_s < 0):
            self.caveat = _MISSING
        restart = restart._replace(deck_inputs=tuple(map(str, entry.get("deck_inputs", ()))))
        self.changes.setdefault(self._count, []).append(restart)

    def _take_samples(self, samples: list[Sample], utc_s: float) -> list[Sample]:
        taken = []
        for sample in samples:
            if self._shift_s is None:
                # Each run has a clock of its own.
                follows_s = self._last_s + max(utc_s - self._last_utc_s, 1.0)
                self._shift_s = self._earlier_shift_s = follows_s - sample.time_s if self._count else 0.0
            time_s = sample.time_s + self._shift_s
            if not self._count:
                self._origin_s = time_s
            elif time_s <= self._last_s:
                continue
            for name, reading in due(self._readings, sample):
                shifted = reading._replace(time_s=reading.time_s + self._shift_s)
                self.buoys.add(self._count, BuoyReading(name, shifted))
            taken.append(sample._replace(time_s=time_s) if self._shift_s else sample)
            self._count, self._last_s, self._last_utc_s = self._count + 1, time_s, utc_s
        self._readings.clear()
        return taken

    def _take_shown(self, entry: Entry) -> None:
        time_s, utc_s = self._time_s(entry), entry["utc"]
        if self.shown and time_s <= (last := self.shown[-1]).time_s:
            # The samples' clock stood still; a no_data must last as long as it did all the same.
            lasted_s = max(utc_s - self._shown_utc_s, 0.0) if last.state is State.NO_DATA else 0.0
            time_s = last.time_s + (lasted_s if last.time_s else 0.0)
        p_quiet: Any = entry.get("p_quiet")
        self.shown.append(Decision(time_s, State(entry["state"]), p_quiet, str(entry.get("reason", ""))))
        also = entry.get("also", ())
        self.shown_also.append(tuple(State(each) if each in tuple(State) else State.NO_DATA for each in also))
        self._shown_utc_s = utc_s

    def _time_s(self, entry: Entry) -> float:
        if self._shift_s is None or entry.get("time_s") is None:
            return self._last_s - self._origin_s
        time_s = float(entry["time_s"]) + self._shift_s - self._origin_s
        return max(round(time_s, 6), 0.0) if math.isfinite(time_s) else 0.0
