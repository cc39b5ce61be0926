"""A picture of the real window, without a display."""

import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QApplication

from app.commands.common.opening import Opening
from app.console.window import MainWindow
from app.inputs.loaded_log import load_record
from app.inputs.reading import telling
from app.sessions.loader import start_utc_s
from app.sessions.replay import ReplaySession
from app.sessions.simulation import SimulatorStill, history_for
from core.types.errors import InputError

LISTEN_S = 5.0


def save_screenshot(window: MainWindow, opening: Opening | None, at_s: float | None, path: Path) -> None:
    """With no `opening`, of the repeater that is running."""
    if not path.parent.is_dir():
        raise InputError(f"{path}: cannot be written: its folder does not exist")
    if opening is None:
        deadline = time.monotonic() + (LISTEN_S if at_s is None else at_s)
        _run_while(window, lambda: time.monotonic() < deadline)
    elif opening.paths:
        _replay(window, opening, at_s)
    elif opening.source.is_live:
        _listen(window, opening, LISTEN_S if at_s is None else at_s)
    else:
        station = window.station
        at_s = history_for(station.settings) if at_s is None else at_s
        station.show_aside(
            SimulatorStill(station.orders_aside(), at_s, station.aside_waves, bool(station.aside_buoys))
        )
    window.refresh()  # brings up a tab that awaits the first snapshot
    if window.analysis.isVisible():
        _analyse(window)
    if window.sea_view.isVisible():
        _estimate_sea(window)
    if window.planner.isVisible():
        window.planner.opened()
        window.refresh()
        _run_while(window, lambda: window.planner.busy and not window.drawing_error)
    if window.tabs.explore.isVisible() and isinstance(replay := window.station.session, ReplaySession):
        window.refresh()  # begins the survey
        _run_while(window, lambda: bool(replay.survey and not replay.survey.isFinished()))
    if window.tabs.radar.isVisible():
        window.refresh()  # asks for the picture
    _run_while(window, lambda: window.station.errands.busy and not window.drawing_error)
    # Showing a bar moves the layout, and the plots follow a pass later.
    for _ in range(3):
        window.refresh()
        QApplication.processEvents()
    if window.drawing_error:
        raise InputError(f"the display failed: {window.drawing_error}")
    picture = QBuffer()
    window.grab().save(picture, "PNG")
    try:
        path.write_bytes(picture.data().data())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def _replay(window: MainWindow, opening: Opening, at_s: float | None) -> None:
    record = load_record(
        opening.paths,
        telling(opening.reading),
        waves=window.station.wave_file(),
        buoys=window.station.buoy_files(opening.reading),
    )
    record.origin_utc_s = start_utc_s(record, opening.paths, opening.reading)
    first, more = opening.paths[0], len(opening.paths) - 1
    name = f"{first.name} and {more} more" if more else first.name
    opens_s = record.events.opens_s
    lasts_s = record.duration_s - opens_s
    if at_s is None:
        at_s = min(history_for(window.station.settings), max(lasts_s - 1, 0))
    elif at_s > lasts_s:
        raise InputError(f"--at {at_s:g} is past the end of {name}, which lasts {lasts_s:g} s")
    window.station.replay(name, record, opens_s + at_s, 1.0, playing=False)
    window.refresh()  # brings up a tab that awaits the replay
    session = window.station.session
    _run_while(
        window, lambda: isinstance(session, ReplaySession) and (session.seeking or session.approximate)
    )


def _listen(window: MainWindow, opening: Opening, duration_s: float) -> None:
    window.station.open(opening.source, others=opening.others)
    session, deadline = window.station.session, time.monotonic() + duration_s
    _run_while(window, lambda: time.monotonic() < deadline)
    link = session.link()
    if link and link.problem and not link.connected:
        raise InputError(link.message)


def _analyse(window: MainWindow) -> None:
    window.analyst.start()  # afresh: one begun while listening has seen only the first samples
    window.refresh()
    _run_while(window, lambda: window.analyst.running is not None and not window.drawing_error)
    if window.analyst.error:
        raise InputError(window.analyst.error)


def _estimate_sea(window: MainWindow) -> None:
    window.sea_state.cancel()  # afresh, as for the analysis
    window.refresh()
    _run_while(window, lambda: window.sea_state.busy and not (window.drawing_error or window.sea_state.error))
    if window.sea_state.error:
        raise InputError(window.sea_state.error)


def _run_while(window: MainWindow, waiting: Callable[[], bool]) -> None:
    while waiting():
        station = window.station
        faults = [worker.fault for worker in station.watch.run.workers] if station.watch.run else []
        if fault := next(filter(None, faults), station.aside.fault() if station.aside else ""):
            raise InputError(fault)
        QApplication.processEvents()
        time.sleep(0.02)
