"""Starts Qt, runs it and ends it."""

import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from app.console.station.station import Station
from app.console.window import MainWindow
from app.qt_libraries import missing_libraries
from app.storage.error_log import error_log
from app.system import STOP_SIGNALS, abort, choose_offscreen_font, keep_awake
from core.types.errors import InputError
from widgets.common.theme import apply_theme

_WITHOUT_DISPLAY = "`deckcast forecast` and `deckcast console --screenshot PNG` work without one"


def start_qt(offscreen: bool) -> None:
    """Makes the application, or says clearly why there is no display."""
    if QApplication.instance():
        return
    named = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    if sys.platform == "linux" and not offscreen and not named:
        raise InputError(f"the console needs a display, and DISPLAY is not set; {_WITHOUT_DISPLAY}")
    qInstallMessageHandler(_explain_abort)
    app = QApplication(["deckcast", "-platform", "offscreen"] if offscreen else ["deckcast"])
    qInstallMessageHandler(_pass_on)
    choose_offscreen_font(app)
    apply_theme(app)


def _explain_abort(kind: QtMsgType, _context: QMessageLogContext, _text: str) -> None:
    """Qt aborts as soon as this returns from a fatal message, so no exception can carry it."""
    if kind == QtMsgType.QtFatalMsg:
        wanted = os.environ.get("QT_QPA_PLATFORM") or os.environ.get("DISPLAY", "")
        advice = missing_libraries() or "check that it is running, and that this user may use it"
        abort(f"cannot open the display {wanted!r}: {advice}")


def _pass_on(_kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
    # The offscreen platform says this of every window.
    if "propagateSizeHints" not in text:
        print(text, file=sys.stderr)


@contextmanager
def main_window(station: Station) -> Iterator[MainWindow]:
    """The window, whose threads have all ended when the block is left."""
    window = MainWindow(station)
    error_log().defer = station.errands.do
    try:
        yield window
    finally:
        window.close()
        error_log().defer = lambda write: write()
        if not station.close():
            abort("a background thread did not stop")


def close_on_signals() -> None:
    """Lets Ctrl+C and SIGTERM close the window cleanly."""

    def leave(number: int, _frame: FrameType | None) -> None:
        QTimer.singleShot(0, lambda: QApplication.exit(130 if number == signal.SIGINT else 0))

    for number in (signal.SIGINT, *STOP_SIGNALS):
        signal.signal(number, leave)


def favour_drawing() -> None:
    """Tunes the interpreter for a steady frame rate. Call it before a source is opened."""
    # What exists by now is never collected, which keeps full collections short.
    gc.freeze()
    # Each of a frame's many calls into Qt may have to wait this long for a busy worker.
    sys.setswitchinterval(0.0005)


def run_until_closed() -> int:
    """Runs the event loop, and returns the exit status."""
    keep_awake(screen=True)
    return QApplication.exec()
