"""Open the console on a sensor, a log or the simulator.

Flags override the saved settings for this run, and are not saved.
"""

import argparse
import os
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from app.console.opening import Opening
from app.error_log import log_what_is_not_caught
from app.options import add_engine_arguments, engine_settings, number, speed
from app.paths import settings_path
from app.profiles import load_profile
from app.publishing import add_publish_argument
from app.reading import Reading, add_reading_arguments, read_motion, reading_from
from app.settings import PALETTE_NAMES, SettingsFile, parse_second, parse_waves
from app.vessels import find_vessel
from app.wave_streams import wave_file_from
from core.engine import EngineSettings
from core.errors import Ambiguous, InputError
from core.predictors import PREDICTORS
from core.wave_update import RADAR_HORIZON_S
from hardware.mqtt.address import Broker, is_broker, parse_broker
from hardware.sources import parse_source

DEFAULT_SIZE = (1440, 900)
_FOR_REPEATERS = {
    "run",
    "sources",
    "speed",
    "at",
    "screenshot",
    "size",
    "tab",
    "palette",
    "full_screen",
    "no_record",
    "no_publish",
}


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
        "sources",
        nargs="*",
        metavar="SOURCE",
        help="a log or the files of one trial, sim, serial:PORT?baud=N, udp://HOST:PORT or tcp://HOST:PORT"
        "; or mqtt://HOST, to repeat another station (default: as saved)",
    )
    parser.add_argument("--second", metavar="SOURCE", help="another port, for heading, speed and wind")
    parser.add_argument("--vessel", metavar="FILE|NAME", help="the ship whose motion the sensor or log gives")
    parser.add_argument(
        "--waves", metavar="SOURCE", help="a wave radar: a file, sim, udp:// or tcp://HOST:PORT"
    )
    parser.add_argument("--no-record", action="store_true", help="do not record the sensor")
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
        help="live, helideck, crane, seastate, planner, analysis or hardware (default: by the profile)",
    )
    parser.add_argument("--palette", choices=PALETTE_NAMES, help="the colours")
    parser.add_argument(
        "--full-screen", action=argparse.BooleanOptionalAction, help="fill the screen; F11 switches"
    )
    add_publish_argument(parser)
    parser.add_argument("--no-publish", action="store_true", help="do not publish, whatever is saved")
    add_reading_arguments(parser)
    add_engine_arguments(parser)
    parser.add_argument(
        "--overlay",
        action="append",
        choices=list(PREDICTORS),
        help="repeatable: another predictor to draw; it has no say in the light",
    )


def run(args: argparse.Namespace) -> int:
    file = SettingsFile(settings_path())
    base = file.settings.engine
    settings = _with_flags(args, replace(base, horizon_s=RADAR_HORIZON_S) if args.waves else base)
    role, broker = _part(args, file)
    opening = None if role == "repeat" else _opening(args, file)
    waves = _waves(args, file, opening)
    vessel_path = find_vessel(args.vessel)[1] if args.vessel else ""
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        from app.console.application import close_on_signals, main_window, run_until_closed, start_qt
        from app.console.screenshot import save_screenshot
        from app.console.station import Station
    except ImportError as error:
        raise InputError(f"Qt cannot be loaded; a system library may be missing: {error}") from error

    start_qt(offscreen=bool(args.screenshot))
    station = Station(settings, None if args.screenshot else file)
    station.with_flags = partial(_with_flags, args)
    station.mounting, station.recording = file.settings.mounting, file.settings.recording
    station.waves = waves
    station.name_profile(file.settings.profile)
    problems = [_report(file)] if file.problem else []
    if args.vessel is not None:
        station.set_vessel(vessel_path, save=False)
    elif problem := station.restore_vessel(file.settings.vessel):
        problems.append(problem)
    display = file.settings.display
    full_screen = display.full_screen and not args.size if args.full_screen is None else args.full_screen
    station.display = replace(
        display,
        palette=args.palette or display.palette,
        full_screen=full_screen and not args.screenshot,
        sound=display.sound and not args.screenshot,
    )
    if args.no_record:
        station.recording = replace(station.recording, enabled=False)
    sensor, second = file.settings.sensor, file.settings.second
    if opening and opening.source.is_live:
        station.mounting = opening.reading.mounting
        sensor, second = opening.source.text, opening.second.text if opening.second else ""
    with main_window(station) as window:
        room = window.screen().availableSize()
        fitted = (min(DEFAULT_SIZE[0], room.width()), min(DEFAULT_SIZE[1], room.height()))
        window.resize(*(args.size or (DEFAULT_SIZE if args.screenshot else fitted)))
        window.hardware.set_source(sensor, second)
        if args.profile is not None:
            window.profiles.know(load_profile(args.profile))
        if args.tab is not None:
            window.show_tab(args.tab)
        elif profile := window.profiles.current():
            window.show_kind(profile.kind)
        window.view_menu.show_settings()
        if problems:
            window.notice.show_notice("\n".join(problems))
        window.show()
        if broker:
            # What the command line opens is meant to be published, live or not.
            training = bool(args.sources and opening and not opening.source.is_live)
            window.sharing.begin(role, broker, training or file.settings.sharing.training)
        elif role != "off":
            window.sharing.restore(file.settings.sharing)
        if args.screenshot:
            if opening is None and role != "repeat":
                raise InputError(_report(file))
            save_screenshot(window, opening, args.at, args.screenshot)
            return 0
        close_on_signals()
        log_what_is_not_caught()
        if opening and opening.paths:
            station.open_logs(opening.paths, opening.reading, args.at or 0.0, args.speed)
        elif opening:
            station.open(opening.source, args.at, args.speed, opening.second)
        return run_until_closed()


def _with_flags(args: argparse.Namespace, base: EngineSettings) -> EngineSettings:
    settings = engine_settings(args, base)
    return replace(settings, overlays=tuple(dict.fromkeys(args.overlay))) if args.overlay else settings


def _part(args: argparse.Namespace, file: SettingsFile) -> tuple[str, Broker | None]:
    """This run's role among the stations, and its broker if the command line names one."""
    saved = file.settings.sharing.role
    repeats = any(map(is_broker, args.sources)) or (
        saved == "repeat" and not args.sources and not args.publish
    )
    if repeats:
        given = [name for name, value in vars(args).items() if name not in _FOR_REPEATERS and value]
        if args.speed != 1 or given or len(args.sources) > 1 or (args.at is not None and not args.screenshot):
            what = "--" + given[0].replace("_", "-") if given else "other source, --speed or --at"
            raise InputError(f"a repeater shows the publishing station's light, and takes no {what}")
        if args.tab is not None and args.tab.lower() not in ("live", "helideck", "crane"):
            raise InputError("a repeater's tabs are live, helideck and crane")
        return "repeat", parse_broker(args.sources[0]) if args.sources else None
    if args.publish is not None:
        if args.screenshot or args.no_publish:
            raise InputError("--publish goes with neither --screenshot nor --no-publish")
        return "publish", parse_broker(args.publish)
    return "publish" if saved == "publish" and not (args.screenshot or args.no_publish) else "off", None


def _waves(args: argparse.Namespace, file: SettingsFile, opening: Opening | None) -> str:
    """The saved radar goes with a live sensor only."""
    if args.waves is None or opening is None:
        return "" if opening and opening.paths else file.settings.waves
    if (source := parse_waves(args.waves)) and (source.kind == "sim") != (opening.source.kind == "sim"):
        raise InputError("--waves sim and the source sim go only with each other")
    if source and opening.paths:
        wave_file_from(args)
    return args.waves


def _report(file: SettingsFile) -> str:
    kept = None
    with suppress(OSError):  # the file itself is still there
        kept = file.keep_aside()
    copy = f" A copy is kept as {kept.name}." if kept else ""
    return f"{file.problem}.{copy} The saved sensor, mounting and limits are not in use."


def _opening(args: argparse.Namespace, file: SettingsFile) -> Opening | None:
    if not args.sources and file.problem:
        return None  # the file may have named a sensor, and the simulator must not take its place
    saved = file.settings
    sources = [parse_source(text) for text in args.sources or [saved.sensor or "sim"]]
    source, paths = sources[0], tuple(each.path for each in sources if each.path)
    if len(sources) > max(len(paths), 1):
        raise InputError("only files can be opened together; for another port use --second")
    if source.is_live and args.speed != 1:
        raise InputError("--speed is for a log or the simulator, not for a live sensor")
    if source.is_live and args.at is not None and not args.screenshot:
        raise InputError("--at on a live sensor needs --screenshot")
    reading = reading_from(args, Reading(mounting=saved.mounting) if source.is_live else Reading())
    if not paths and reading.options != Reading().options:
        raise InputError("--column, --unit, --rate and --date-order are for a log")
    if source.kind == "sim" and reading != Reading():
        raise InputError("--invert and --mounting are for a sensor or a log, not for the simulator")
    usual = saved.second if source.text == saved.sensor else ""
    second = parse_second(usual if args.second is None else args.second, source)
    if paths and not any(path.is_fifo() for path in paths):
        # A file that cannot be read fails here, before a window opens. Doubts are settled in the window.
        with suppress(Ambiguous):
            next(read_motion(paths, reading), None)
    return Opening(source, paths, reading, second)
