"""Open the console on a sensor, a log or the simulator.

Flags override the saved settings for this run, and are not saved.
"""

import argparse
import os
import re
from dataclasses import replace
from pathlib import Path

from app.options import add_engine_arguments, engine_settings, number
from app.paths import settings_path
from app.settings import SettingsFile
from core.errors import InputError
from core.predictors import PREDICTORS
from hardware.logs import read_log
from hardware.sources import Source, parse_source

DEFAULT_SIZE = (1440, 900)


def speed(text: str) -> float:
    if not 1 <= (value := number(text)) <= 100:
        raise argparse.ArgumentTypeError(f"must be from 1 to 100, not {text}")
    return value


def seconds(text: str) -> float:
    if (value := number(text)) < 0:
        raise argparse.ArgumentTypeError(f"must not be negative, as {text} is")
    return value


def size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{3,4})[xX]([0-9]{3,4})", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not WIDTHxHEIGHT in pixels, such as 1280x720")
    return int(match[1]), int(match[2])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        metavar="SOURCE",
        help="a log, sim, serial:PORT?baud=N, udp://HOST:PORT or tcp://HOST:PORT (default: saved sensor)",
    )
    parser.add_argument(
        "--speed", type=speed, default=1.0, metavar="X", help="of a log or the simulator, 1 to 100"
    )
    parser.add_argument(
        "--at",
        type=seconds,
        metavar="SECONDS",
        help="where to start a log or the simulator; on a sensor, how long to listen before the screenshot",
    )
    parser.add_argument(
        "--screenshot", type=Path, metavar="PNG", help="save a picture and exit; needs no display"
    )
    parser.add_argument("--size", type=size, metavar="WxH", help="of the window, in pixels")
    parser.add_argument(
        "--tab", default="live", metavar="NAME", help="the tab to show: live, analysis or hardware"
    )
    add_engine_arguments(parser)
    parser.add_argument(
        "--overlay",
        action="append",
        choices=list(PREDICTORS),
        help="repeatable: another predictor to draw; it has no say in the light",
    )


def run(args: argparse.Namespace) -> int:
    file = SettingsFile(settings_path())
    settings = engine_settings(args, file.settings.engine)
    if args.overlay:
        settings = replace(settings, overlays=tuple(dict.fromkeys(args.overlay)))
    source = _source(args, file)
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        from app.console.application import close_on_signals, main_window, run_until_closed, start_qt
        from app.console.screenshot import save_screenshot
        from app.console.station import Station
    except ImportError as error:
        raise InputError(f"Qt cannot be loaded; a system library may be missing: {error}") from error

    start_qt(offscreen=bool(args.screenshot))
    station = Station(settings, None if args.screenshot else file)
    with main_window(station) as window:
        room = window.screen().availableSize()
        fitted = (min(DEFAULT_SIZE[0], room.width()), min(DEFAULT_SIZE[1], room.height()))
        window.resize(*(args.size or (DEFAULT_SIZE if args.screenshot else fitted)))
        window.hardware.set_source(source.text if source and source.is_live else file.settings.sensor)
        window.show_tab(args.tab)
        if file.problem:
            window.notice.show_notice(f"{file.problem}. The saved sensor and limits are not in use.")
        window.show()
        if args.screenshot:
            if source is None:
                raise InputError(file.problem)
            save_screenshot(window, source, args.at, args.screenshot)
            return 0
        close_on_signals()
        if source:
            station.open(source, args.at, args.speed)
        return run_until_closed()


def _source(args: argparse.Namespace, file: SettingsFile) -> Source | None:
    if args.source is None and file.problem:
        return None  # the file may have named a sensor, and the simulator must not take its place
    source = parse_source(file.settings.sensor or "sim" if args.source is None else args.source)
    if source.is_live and args.speed != 1:
        raise InputError("--speed is for a log or the simulator, not for a live sensor")
    if source.is_live and args.at is not None and not args.screenshot:
        raise InputError("--at on a live sensor needs --screenshot")
    if source.path and not source.path.is_fifo():
        next(read_log(source.path), None)  # a file that cannot be read fails here, before a window opens
    return source
