"""The main window: draws the station on a timer and passes the operator's intent to it."""

import logging
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QTimer, Slot
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QTabWidget, QVBoxLayout, QWidget

from app.console.analysis import Analyst
from app.console.collector import Collector
from app.console.menus import FileMenu
from app.console.replay import ReplaySession
from app.console.session import Frame, IdleSession, Session, no_data
from app.console.station import Station
from app.console.worker import describe
from core.errors import InputError
from core.operation import Operation
from hardware.sources import list_serial_ports, parse_source
from widgets.analysis.view import AnalysisView
from widgets.forecast_menu import ForecastMenu
from widgets.hardware_view import HardwareView
from widgets.live_view import LiveView
from widgets.notice_bar import NoticeBar
from widgets.replay_bar import ReplayBar
from widgets.theme import icon_path

FRAME_MS = 33
log = logging.getLogger(__name__)


class MainWindow(QMainWindow):
    def __init__(self, station: Station) -> None:
        super().__init__()
        self.station = station
        self.live = LiveView()
        self.analysis = AnalysisView()
        self.analyst = Analyst(station, self.analysis)
        self.hardware = HardwareView()
        self.replay_bar = ReplayBar()
        self.notice = NoticeBar()  # what has happened, until it is dismissed
        self.condition = NoticeBar()  # what is the case, while it lasts
        self.tabs = QTabWidget()
        self.file_menu = FileMenu(self)
        self.forecast_menu = ForecastMenu(station.settings, self)
        self.drawing_error = ""
        self._session: Session | None = None
        self._banner = ""
        self._collector = Collector(self)
        self._lay_out()
        self._connect()
        self.live.set_operation(station.settings.operation)
        self.live.chart.set_predictors(station.settings.predictor, station.settings.overlays)
        station.notify = self.notice.show_notice
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()

    def _lay_out(self) -> None:
        self.setWindowIcon(QIcon(icon_path("deckcast")))
        self.setAcceptDrops(True)
        self.tabs.addTab(self.live, "Live")
        self.tabs.addTab(self.analysis, "Analysis")
        self.tabs.addTab(self.hardware, "Hardware")
        self.condition.dismiss_button.hide()
        self.replay_bar.hide()
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        for widget in (self.notice, self.condition, self.tabs, self.replay_bar):
            column.addWidget(widget, stretch=int(widget is self.tabs))
        self.setCentralWidget(centre)
        self.live.setFocus()
        self.menuBar().addMenu(self.file_menu)
        self.menuBar().addMenu(self.forecast_menu)

    def _connect(self) -> None:
        self.file_menu.log_chosen.connect(self.open_log)
        self.forecast_menu.changed.connect(self._set_forecast)
        self.live.operation_changed.connect(self._set_operation)
        self.hardware.connect_requested.connect(self._connect_sensor)
        self.hardware.disconnect_requested.connect(self._disconnect_sensor)
        self.hardware.refresh_requested.connect(self._list_ports)
        self.replay_bar.play_toggled.connect(self._play)
        self.replay_bar.seek_requested.connect(self._seek)
        self.replay_bar.speed_changed.connect(self._set_speed)
        self.tabs.currentChanged.connect(self._on_tab)

    def show_tab(self, name: str) -> None:
        names = [self.tabs.tabText(index).lower() for index in range(self.tabs.count())]
        if name.lower() not in names:
            raise InputError(f"unknown tab {name!r}; choose from {', '.join(names)}")
        self.tabs.setCurrentIndex(names.index(name.lower()))

    def open_log(self, path: Path) -> None:
        self.notice.clear()
        self.station.open_log(path)

    @Slot()
    def refresh(self) -> None:
        try:
            self._draw()
        except Exception as error:
            # Whatever was drawn last, green perhaps, must not stay.
            if self.drawing_error != describe(error):
                log.exception("The display failed")
            self.drawing_error = describe(error)
            self.condition.show_notice(f"The display failed: {self.drawing_error}")
            self._show_frame(no_data("The display failed"))

    def _draw(self) -> None:
        station = self.station
        station.poll()
        session = station.session
        if session is not self._session:
            self._adopt(session)
        if (banner := session.banner()) != self._banner:
            self._banner = banner
            self.live.set_banner(banner)
        self._show_frame(station.frame())
        self.analyst.poll()
        if self.hardware.isVisible():
            self.hardware.show_status(session.link())
        if isinstance(session, ReplaySession):
            self.replay_bar.set_position(session.time_s, session.playing, session.seeking)
        loader = station.loader
        condition = f"{loader.job}: {loader.progress * 100:.0f} %" if loader else session.fault()
        if condition != self.condition.text():
            self.condition.show_notice(condition)

    def _show_frame(self, frame: Frame) -> None:
        self.live.show_snapshot(frame.snapshot, frame.decision, frame.now_s)

    def _adopt(self, session: Session) -> None:
        self._session = session
        self.setWindowTitle(f"{session.name} – Deckcast" if session.name else "Deckcast")
        self.replay_bar.setVisible(isinstance(session, ReplaySession))
        if isinstance(session, ReplaySession):
            self.replay_bar.set_overview(*session.record.overview())
            self.replay_bar.set_speed(session.speed)

    @Slot(object)
    def _set_operation(self, operation: Operation) -> None:
        self.station.set_operation(operation)
        self.refresh()

    @Slot(str, object)
    def _set_forecast(self, field: str, value: object) -> None:
        self.station.set_forecast(field, value)
        self.live.chart.set_predictors(self.station.settings.predictor, self.station.settings.overlays)
        self.refresh()

    @Slot(str)
    def _connect_sensor(self, text: str) -> None:
        self.notice.clear()
        try:
            self.station.connect(parse_source(text))
        except InputError as error:
            self.notice.show_notice(str(error))

    @Slot()
    def _disconnect_sensor(self) -> None:
        self.station.switch(IdleSession())

    @Slot(int)
    def _on_tab(self, _index: int) -> None:
        if self.tabs.currentWidget() is self.hardware:
            self._list_ports()
        elif self.tabs.currentWidget() is self.analysis:
            self.analyst.opened()

    @Slot()
    def _list_ports(self) -> None:
        self.hardware.set_ports(list_serial_ports())

    @Slot(bool)
    def _play(self, playing: bool) -> None:
        if isinstance(self._session, ReplaySession):
            self._session.play(playing)

    @Slot(float)
    def _seek(self, time_s: float) -> None:
        if isinstance(self._session, ReplaySession):
            self._session.seek(time_s)

    @Slot(float)
    def _set_speed(self, speed: float) -> None:
        if isinstance(self._session, ReplaySession):
            self._session.set_speed(speed)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = _files(event.mimeData())
        if len(files) == 1:
            event.acceptProposedAction()
            self.open_log(files[0])
        elif files:
            self.notice.show_notice("Drop one log at a time")

    def closeEvent(self, event: QCloseEvent) -> None:
        self._timer.stop()
        self.hide()
        self.analyst.cancel()
        self.station.close()
        self._collector.stop()
        event.accept()


def _files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
