"""Open the console on a sensor, a log or the simulator.

Flags override the saved settings for this run, and are not saved.
"""

import argparse
import os
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from app.commands.common.opening import buoys_from, opening_from, role_from, settings_problem, waves_from
from app.commands.common.options import engine_settings, number, speed
from app.commands.common.watching import add_watch_arguments, orders_from, own_vessel, recording_from
from app.qt_libraries import cannot_load
from app.storage.error_log import log_what_is_not_caught
from app.storage.paths import settings_path
from app.storage.profiles import load_profile
from app.storage.settings import PALETTE_NAMES, DisplaySettings, SettingsFile, parse_waves
from core.engine import EngineSettings
from core.predictors import PREDICTORS
from core.types.errors import InputError
from core.types.wave_update import RADAR_HORIZON_S

if TYPE_CHECKING:
    from app.console.window import MainWindow

DEFAULT_SIZE = (1440, 900)
_FRAME_PX = (8, 40)  # room for the system's border and title, which are unknown until the window is shown


def seconds(text: str) -> float:
    """A flag's value as a time that is not negative."""
    if (value := number(text)) < 0:
        raise argparse.ArgumentTypeError(f"must not be negative, as {text} is")
    return value


def size(text: str) -> tuple[int, int]:
    """A flag's value as a width and a height."""
    match = re.fullmatch(r"([0-9]{3,4})[xX]([0-9]{3,4})", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not WIDTHxHEIGHT in pixels, such as 1280x720")
    return int(match[1]), int(match[2])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `deckcast console`."""
    parser.add_argument(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help="the logs of one trial, sim, serial:PORT?baud=N, can:NAME, udp://, tcp:// or ws://HOST:PORT"
        "; or mqtt://HOST, to repeat another station (default: as saved)",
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
        "--tab",
        metavar="NAME",
        help="live, helideck, crane, seastate, planner, analysis, hardware, overview, radar or explore",
    )
    parser.add_argument("--palette", choices=PALETTE_NAMES, help="the colours")
    parser.add_argument(
        "--full-screen", action=argparse.BooleanOptionalAction, help="fill the screen; F11 switches"
    )
    parser.add_argument("--light", metavar="PROFILE", help="which of several operations to show first")
    add_watch_arguments(parser)
    parser.add_argument(
        "--overlay",
        action="append",
        choices=list(PREDICTORS),
        help="repeatable: another predictor to draw; it has no say in the light",
    )


def run(args: argparse.Namespace) -> int:
    """Opens the window, and returns the exit status when it is closed."""
    file = SettingsFile(settings_path())
    saved = file.settings
    settings = _with_flags(
        args, replace(saved.engine, horizon_s=RADAR_HORIZON_S) if args.waves else saved.engine
    )
    role, broker = role_from(args, file)
    opening = None if role == "repeat" else opening_from(args, file)
    live = opening if opening and opening.source.is_live else None
    waves = parse_waves(waves_from(args, file, opening))
    buoys, aside_buoys = buoys_from(args, file, opening)
    vessel, vessel_path, vessel_problem = own_vessel(args, saved)
    orders = orders_from(args, settings)
    orders.needs_places = True
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        from app.console.application import (
            close_on_signals,
            favour_drawing,
            main_window,
            run_until_closed,
            start_qt,
        )
        from app.console.screenshot import save_screenshot
        from app.console.sharing import open_link
        from app.console.station.station import Station
        from app.watch.watch import Watch
    except ImportError as error:
        raise cannot_load(error, offscreen=bool(args.screenshot)) from error

    start_qt(offscreen=bool(args.screenshot))
    watch = Watch(orders, live.reading.mounting if live else saved.mounting, recording_from(args, saved))
    watch.set_waves(waves if live else parse_waves(saved.waves))
    watch.set_buoys(buoys)
    station = Station(watch, None if args.screenshot else file)
    station.aside_buoys = aside_buoys
    station.with_flags, station.aside_waves = (
        partial(_with_flags, args),
        None if live or not args.waves else waves,
    )
    station.start_with_light(saved.display.light if args.light is None else args.light)
    station.choices.set_vessel(vessel, vessel_path)
    station.choices.display = _display_from(args, saved.display)
    with main_window(station) as window:
        _prepare(window, args)
        window.hardware.set_source(
            *(
                (live.source.text, [each.text for each in live.others])
                if live
                else (saved.sensor, saved.other_ports)
            )
        )
        if problems := list(filter(None, (file.problem and settings_problem(file), vessel_problem))):
            window.notice.show_notice("\n".join(problems))
        window.show()
        if broker:
            # What the command line opens is meant to be published, live or not.
            training = bool(args.sources and opening and not live) or saved.sharing.training
            window.sharing.begin(role, broker, training, open_link(role, broker))
        elif role != "off":
            window.sharing.restore(saved.sharing)
        if args.screenshot:
            if opening is None and role != "repeat":
                raise InputError(settings_problem(file))
            save_screenshot(window, opening, args.at, args.screenshot)
            return 0
        close_on_signals()
        log_what_is_not_caught()
        favour_drawing()
        if opening and opening.paths:
            station.open_logs(opening.paths, opening.reading, args.at or 0.0, args.speed)
        elif opening:
            station.open(opening.source, args.at, args.speed, opening.others)
        return run_until_closed()


def _display_from(args: argparse.Namespace, saved: DisplaySettings) -> DisplaySettings:
    full_screen = saved.full_screen and not args.size if args.full_screen is None else args.full_screen
    shown = not args.screenshot
    return DisplaySettings(
        args.palette or saved.palette, full_screen and shown, saved.sound and shown, saved.light
    )


def _prepare(window: "MainWindow", args: argparse.Namespace) -> None:
    room = window.screen().availableSize()
    fitted = (
        min(DEFAULT_SIZE[0], room.width() - _FRAME_PX[0]),
        min(DEFAULT_SIZE[1], room.height() - _FRAME_PX[1]),
    )
    window.resize(*(args.size or (DEFAULT_SIZE if args.screenshot else fitted)))
    if args.profile is not None:
        window.profiles.know(load_profile(args.profile))
    if args.tab is not None:
        window.show_tab(args.tab)
    elif window.station.settings.also:
        window.show_tab("overview")
    else:
        window.show_kind(window.station.settings.operation.kind)
    window.view_menu.show_settings()


def _with_flags(args: argparse.Namespace, base: EngineSettings) -> EngineSettings:
    settings = engine_settings(args, base)
    return replace(settings, overlays=tuple(dict.fromkeys(args.overlay))) if args.overlay else settings
