"""What a replay shows while its engine catches up: the measured motion, and no light."""

from dataclasses import replace

import numpy as np

from app.inputs.loaded_log import Record
from app.watch.guard import no_light
from core.engine import EngineSettings
from core.motion.slow_channel import filled_in
from core.motion.trace import SPACING_S, refine, traced
from core.types.samples import CHANNELS
from core.types.snapshot import TRACE_LENGTH_S, Snapshot

SEEKING = "Seeking"


def preview(record: Record, time_s: float, settings: EngineSettings, last: Snapshot | None) -> Snapshot:
    """The motion up to `time_s` at each operation's point. `last` tells whether there is a radar."""
    stop = record.count_until(time_s)
    first = min(record.count_until(time_s - TRACE_LENGTH_S), stop - 1)
    step = max(1, int(SPACING_S / record.period_s))
    part = slice(first, stop, step)
    motion = np.column_stack([record.column(name, part) for name in CHANNELS])
    at_s, motion = refine(
        record.elapsed_s[part], filled_in(record.elapsed_s[part], motion), step * record.period_s
    )
    own, *others = (
        Snapshot(
            time_s,
            no_light(SEEKING, time_s),
            operation,
            silence_s=0.0,
            warm_up=0.0,
            past=traced(at_s, motion, operation),
            radar=last.radar if last else None,
        )
        for operation in settings.operations
    )
    return replace(own, also=tuple(others))
