"""Print forecasts and the state of the light as JSON Lines."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import orjson

from app.options import add_engine_arguments, engine_settings, positive
from app.progress import progress_bar
from app.reading import add_reading_arguments, reading_from, telling
from app.streams import add_source_arguments, sources_from, stream
from core.engine import Engine, EngineSettings
from core.errors import InputError
from core.forecast import OUTPUT_STEP_S
from core.samples import CHANNELS, Sample
from core.snapshot import Decision, Outlook, Trust
from core.ticker import decisions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)
    parser.add_argument(
        "--every", type=positive, default=1.0, metavar="S", help="time between lines (default 1)"
    )
    add_engine_arguments(parser)
    add_reading_arguments(parser)


def json_line(decision: Decision, outlook: Outlook | None, trust: Trust | None) -> str:
    curves = outlook and {
        name: dict(zip(band._fields, np.round(band, 4), strict=True)) for name, band in outlook.bands.items()
    }
    line = {
        "t": round(decision.time_s, 3),
        "state": decision.state,
        "p_quiet": None if decision.p_quiet is None else round(decision.p_quiet, 4),
        "dt": OUTPUT_STEP_S,
        "forecast": curves,
        "reason": decision.reason,
        "trusted_s": trust.horizon_s if trust and outlook else None,
    }
    return orjson.dumps(line, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE).decode()


def _limiting_what_is_measured(engine: Engine, items: Iterable[Sample | float]) -> Iterator[Sample | float]:
    """Nobody asked for the default limits, so they apply only to channels that the source has ever given."""
    settings, absent = engine.settings, set(CHANNELS)
    operation = settings.operation
    for item in items:
        valid = isinstance(item, Sample) and item.valid
        if absent and valid and (given := {name for name in absent if getattr(item, name) is not None}):
            absent -= given
            limits = {name: limit for name, limit in operation.limits.items() if name not in absent}
            engine.configure(replace(settings, operation=replace(operation, limits=limits)))
        yield item


def run(args: argparse.Namespace) -> int:
    if args.every < 0.01:
        raise InputError(f"--every must be at least 0.01 s, not {args.every:g}")
    sources, second = sources_from(args)
    engine = Engine(engine_settings(args, EngineSettings()))
    with progress_bar("Forecasting") as report:
        samples = stream(sources, args.duration, report, telling(reading_from(args)), second)
        if not args.limit and not args.profile:
            samples = _limiting_what_is_measured(engine, samples)
        for decision in decisions(engine, samples, args.every):
            sys.stdout.write(json_line(decision, engine.outlook(decision), engine.trust()))
            if sources[0].is_live:
                sys.stdout.flush()
    return 0
