"""Samples from any SOURCE, for commands without a window."""

import sys
import time
from collections.abc import Callable, Iterator

from app.simulator import default_samples
from core.errors import InputError
from core.samples import Sample
from hardware.live import LiveFeed
from hardware.logs import read_log
from hardware.sources import Source

COMPLAIN_AFTER_S = 3.0


def stream(
    source: Source, duration_s: float | None, progress: Callable[[float], None]
) -> Iterator[Sample | float]:
    """Samples and, while a live sensor is silent, the seconds since its last one."""
    if source.is_live:
        items: Iterator[Sample | float] = _live(source, duration_s)
    elif source.path:
        items = read_log(source.path, progress)
    else:
        items = default_samples()
    first_s = last_s = None
    for item in items:
        if isinstance(item, Sample):
            first_s, last_s = item.time_s if first_s is None else first_s, item.time_s
        if duration_s is not None and first_s is not None and last_s is not None:
            elapsed_s = last_s - first_s + (0.0 if isinstance(item, Sample) else item)
            if elapsed_s > duration_s + 1e-6:
                return
            if source.kind == "sim":
                progress(elapsed_s / duration_s)
        yield item


def _live(source: Source, duration_s: float | None) -> Iterator[Sample | float]:
    feed, heard, complaint = LiveFeed(source), False, ""
    last_s = time.monotonic()
    try:
        while True:
            if samples := feed.poll(0.05):
                heard, complaint, last_s = True, "", time.monotonic()
                yield from samples
                continue
            if not heard and feed.open_error:
                raise InputError(feed.open_error)
            silent_s, status = time.monotonic() - last_s, feed.status()
            if not heard and duration_s is not None and silent_s > duration_s:
                raise InputError(f"no motion from {source.text}: {status.message}")
            if silent_s > COMPLAIN_AFTER_S and status.problem and not complaint:
                complaint = status.message
                print(f"deckcast: {complaint}", file=sys.stderr)
            yield silent_s
    finally:
        feed.close()
