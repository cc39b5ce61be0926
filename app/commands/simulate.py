"""Write a simulated motion record, or send it to a port as a sensor would."""

import argparse
import itertools
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TextIO

from app.progress import progress_bar
from app.simulator import DEFAULT_SEA, DEFAULT_SEED, default_vessel
from app.vessels import find_vessel
from core.errors import InputError
from core.samples import Sample
from core.seakeeping import SeakeepingSimulator
from core.simulation import Simulator, Turn, WaveSystem
from hardware.encode import ENCODERS
from hardware.logs.canonical import write_canonical
from hardware.sender import open_sender
from hardware.sources import parse_source

RECORD_S = 1800.0
DEFAULT_FORMAT = "psxn"
SWELL_GAMMA, SWELL_SPREADING = 6.0, 50.0
MAX_LATE_S = 1.0
MODELS = {"linear": Simulator, "seakeeping": SeakeepingSimulator}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sea = parser.add_argument_group("sea")
    _add_number(sea, "--hs", "M", DEFAULT_SEA.hs_m, "significant wave height")
    _add_number(sea, "--tp", "S", DEFAULT_SEA.tp_s, "peak period")
    _add_number(sea, "--from", "DEG", DEFAULT_SEA.from_deg, "where waves come from: 0 ahead, 90 starboard")
    _add_number(sea, "--gamma", "X", DEFAULT_SEA.gamma, "JONSWAP peak enhancement")
    _add_number(sea, "--spreading", "X", DEFAULT_SEA.spreading, "10 for a wind sea, inf for long crests")
    _add_list(sea, "--swell", "HS,TP,FROM", "add a swell")
    sea.add_argument(
        "--seed", type=int, default=DEFAULT_SEED, metavar="N", help="picks the record (default: %(default)s)"
    )

    ship = parser.add_argument_group("ship")
    ship.add_argument(
        "--vessel", metavar="FILE", help="vessel file, or a name such as tug (default: a 60 m vessel)"
    )
    ship.add_argument(
        "--model",
        choices=MODELS,
        default="linear",
        help="RAOs, or non-linear equations in time for a vessel with coefficients (default: %(default)s)",
    )
    _add_number(ship, "--ship-speed", "M/S", 0.0, "speed through the water")
    _add_number(ship, "--heading", "DEG", 0.0, "heading at the start")
    _add_list(ship, "--turn", "SECONDS,HEADING", "turn to a new heading over 30 s")

    sensor = parser.add_argument_group("sensor")
    _add_number(sensor, "--rate", "HZ", 10.0, "samples a second, 1 to 100")
    _add_number(sensor, "--noise", "X", 0.02, "noise, as a fraction of each channel's standard deviation")
    sensor.add_argument(
        "--duration", type=float, metavar="S", help=f"length (default: {RECORD_S:g}, or endless with --to)"
    )
    target = sensor.add_mutually_exclusive_group()
    target.add_argument("--output", type=Path, metavar="CSV", help="write here, not to standard output")
    target.add_argument(
        "--to",
        metavar="SOURCE",
        help="send telegrams in real time to serial:PORT?baud=N, udp://HOST:PORT or tcp://HOST:PORT",
    )
    sensor.add_argument(
        "--format", choices=sorted(ENCODERS), help=f"telegram for --to (default: {DEFAULT_FORMAT})"
    )


def run(args: argparse.Namespace) -> int:
    if args.format and args.to is None:
        raise InputError("--format chooses the telegram for --to; without --to the record is CSV")
    simulator = _simulator(args)
    if args.to is not None:
        count = None if args.duration is None else simulator.sample_count(args.duration)
        _send(itertools.islice(simulator.samples(), count), args.to, args.format or DEFAULT_FORMAT)
        return 0

    count = simulator.sample_count(RECORD_S if args.duration is None else args.duration)
    if args.output is None:
        _write(simulator, count, sys.stdout)
        return 0
    try:
        with args.output.open("w", encoding="utf-8", newline="") as stream:
            _write(simulator, count, stream)
    except OSError as error:
        raise InputError(f"cannot write {args.output}: {error.strerror}") from error
    return 0


def _add_number(group: argparse._ArgumentGroup, flag: str, unit: str, default: float, text: str) -> None:
    group.add_argument(flag, type=float, default=default, metavar=unit, help=f"{text} (default: {default:g})")


def _add_list(group: argparse._ArgumentGroup, flag: str, form: str, text: str) -> None:
    def parse(value: str) -> list[float]:
        try:
            return [float(part) for part, _ in zip(value.split(","), form.split(","), strict=True)]
        except ValueError:
            raise argparse.ArgumentTypeError(f"expected the numbers {form}, not {value!r}") from None

    group.add_argument(
        flag, type=parse, action="append", default=[], metavar=form, help=f"{text}; repeatable"
    )


def _simulator(args: argparse.Namespace) -> Simulator:
    seas = [WaveSystem(args.hs, args.tp, getattr(args, "from"), args.gamma, args.spreading)]
    seas += [WaveSystem(hs, tp, from_deg, SWELL_GAMMA, SWELL_SPREADING) for hs, tp, from_deg in args.swell]
    return MODELS[args.model](
        default_vessel() if args.vessel is None else find_vessel(args.vessel)[0],
        seas,
        rate_hz=args.rate,
        seed=args.seed,
        noise=args.noise,
        speed_m_s=args.ship_speed,
        heading_deg=args.heading,
        turns=[Turn(*turn) for turn in args.turn],
    )


def _write(simulator: Simulator, count: int, stream: TextIO) -> None:
    def reported(report: Callable[[float], object]) -> Iterator[Sample]:
        for index, sample in enumerate(itertools.islice(simulator.samples(), count)):
            if index % 2000 == 0:
                report(index / count)
            yield sample

    if stream.isatty():  # a bar would be drawn among the rows
        write_canonical(reported(lambda _: None), stream)
        return
    with progress_bar("Simulating") as report:
        write_canonical(reported(report), stream)


def _send(samples: Iterable[Sample], target: str, telegram: str) -> None:
    encode = ENCODERS[telegram]
    with open_sender(parse_source(target)) as sender:
        start_s = time.monotonic()
        for sample in samples:
            wait_s = start_s + sample.time_s - time.monotonic()
            if wait_s < -MAX_LATE_S:
                # Telegrams carry no time, so catching up in a burst would look like violent motion.
                start_s -= wait_s
            time.sleep(max(wait_s, 0))
            sender.write(encode(sample))
