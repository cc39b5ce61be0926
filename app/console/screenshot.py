"""A picture of the real window, without a display."""

import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QApplication

from app.console.record import Record
from app.console.replay import ReplaySession
from app.console.simulation import HISTORY_S, SimulatorStill
from app.console.window import MainWindow
from core.errors import InputError
from hardware.logs import read_log
from hardware.sources import Source

LISTEN_S = 5.0


def save_screenshot(window: MainWindow, source: Source, at_s: float | None, path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"{path}: cannot be written: its folder does not exist")
    if source.path:
        _replay(window, source.path, at_s)
    elif source.is_live:
        _listen(window, source, LISTEN_S if at_s is None else at_s)
    else:
        window.station.switch(SimulatorStill(window.station.settings, HISTORY_S if at_s is None else at_s))
    if window.analysis.isVisible():
        _analyse(window)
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


def _replay(window: MainWindow, path: Path, at_s: float | None) -> None:
    record = Record(read_log(path))
    if at_s is None:
        at_s = min(HISTORY_S, max(record.duration_s - 1, 0))
    elif at_s > record.duration_s:
        raise InputError(f"--at {at_s:g} is past the end of {path}, which lasts {record.duration_s:g} s")
    session = ReplaySession(path.name, record, window.station.settings, at_s, playing=False)
    window.station.switch(session)
    _run_while(window, lambda: session.seeking)


def _listen(window: MainWindow, source: Source, duration_s: float) -> None:
    window.station.open(source)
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


def _run_while(window: MainWindow, waiting: Callable[[], bool]) -> None:
    while waiting():
        for worker in window.station.session.workers:
            if worker.fault:
                raise InputError(worker.fault)
        QApplication.processEvents()
        time.sleep(0.02)
