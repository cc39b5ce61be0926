"""The main window: draws the station on a timer and passes the operator's intent to it."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QTimer, Slot
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QVBoxLayout, QWidget

from app.console.alarm import Alarm
from app.console.garbage_collector import Collector
from app.console.importer import Importer
from app.console.lights import Lights
from app.console.marks import Marks
from app.console.menus.file import FileMenu
from app.console.menus.help import HelpMenu
from app.console.menus.profiles import ProfileMenu
from app.console.menus.report import ReportActions
from app.console.menus.vessel import VesselMenu
from app.console.menus.view import ViewMenu
from app.console.replay_controls import ReplayControls
from app.console.sharing import Sharing
from app.console.ship import ShipControls
from app.console.station.station import Station
from app.console.tabs.analysis import Analyst
from app.console.tabs.crane import CraneTab
from app.console.tabs.hardware import HardwareTab
from app.console.tabs.helideck import HelideckTab
from app.console.tabs.planner import PlannerTab
from app.console.tabs.radar import RadarTab
from app.console.tabs.sea_state import SeaStateTab
from app.console.tabs.tab_widget import Tabs
from app.inputs.reading import ReadOptions
from app.sessions.session import Session
from app.storage.error_log import UNCAUGHT, describe
from app.storage.paths import recordings_folder
from app.watch.guard import Frame
from app.watch.run import Run
from core.seastate.estimators import METHODS
from core.types.operation import Operation
from widgets.advisory.live_strip import LiveStrip
from widgets.analysis.view import AnalysisView
from widgets.common.forecast_menu import ForecastMenu
from widgets.common.notice_bar import NoticeBar, QuestionBar
from widgets.common.replay_bar import ReplayBar
from widgets.common.theme import icon_path
from widgets.common.top_bar import TopBar
from widgets.hardware.view import HardwareView
from widgets.seastate.view import SeaStateView

FRAME_MS, IDLE_MS = 32, 250
_LEAST_HEIGHT_PX, _SQUEEZED_TABS_PX = 600, 300


class MainWindow(QMainWindow):
    """The console's window. Its thread waits for no disk, network or fit."""

    def __init__(self, station: Station) -> None:
        super().__init__()
        self.station = station
        self.notice = NoticeBar()  # what has happened, until it is dismissed
        self.news = NoticeBar()  # how the watch began
        self.condition = NoticeBar()  # what is the case, while it lasts
        self.question, self.live_strip = QuestionBar(), LiveStrip()
        self.alarm, self.alarm_bar = Alarm(lambda: station.session.orders), NoticeBar()
        self.importer = Importer(station, self)
        station.notify, station.ask_first = self.notice.show_notice, self.question.ask
        station.ask_how_to_read = self.importer.ask
        self.bar = TopBar()
        self.sharing = Sharing(station, self)
        self.view_menu = ViewMenu(station, self, self.bar)  # sets the palette, so it comes before the views
        self.sea_view = SeaStateView(METHODS)
        self.sea_state = SeaStateTab(station, self.sea_view)
        self.planner = PlannerTab(station)
        self.planner.estimated_sea = lambda: self.sea_state.latest
        self.analysis = AnalysisView()
        self.analyst = Analyst(station, self.analysis)
        self.hardware = HardwareView()
        self.hardware_tab = HardwareTab(station, self.hardware)
        self.replay_bar = ReplayBar()
        self.tabs = Tabs(
            {
                "Sea state": self.sea_view,
                "Planner": self.planner,
                "Analysis": self.analysis,
                "Hardware": self.hardware,
            }
        )
        self.replay_controls = ReplayControls(station, self.replay_bar, self.tabs)
        self.live, self.recording_sign = self.tabs.live, self.tabs.recording_sign
        self.marks = Marks(station, self.bar.operation_button, self.recording_sign)
        self.profiles = ProfileMenu(station, self, self.bar, self.tabs.overview.adder)
        self.crane_tab = CraneTab(station, self.tabs.crane.lift, self.profiles)
        self.helideck_tab = HelideckTab(station, self.tabs.helideck, self.profiles.edit)
        self.radar_tab = RadarTab(station, self.tabs)
        self.vessel_menu = VesselMenu(self, station)
        self.ship = ShipControls(station, self.tabs, self.hardware, self.edit_vessel)
        self.reports = ReportActions(station, self)
        self.help_menu = HelpMenu(self, self.bar.menus)
        self.file_menu = FileMenu(
            self, lambda: recordings_folder(station.choices.recording.folder), self.reports.actions()
        )
        self.forecast_menu = ForecastMenu(station.settings, self)
        self.lights = Lights(station, self.tabs, self.live_strip, self.view_menu, self.forecast_menu)
        self.drawing_error = ""
        self._session: Session | None = None
        self._news_of: Run | None = None  # the sensor's run that `news` speaks of
        self._collector = Collector(self)
        self._lay_out()
        self._connect()
        self.lights.show_settings()
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()

    def _lay_out(self) -> None:
        self.setWindowIcon(QIcon(icon_path("deckcast")))
        self.setAcceptDrops(True)
        self.condition.dismiss_button.hide()
        self.alarm_bar.dismiss_button.setText("Acknowledge")
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        bars = (self.bar, self.live_strip, self.alarm_bar, self.question, self.notice, self.news)
        for widget in (
            *bars,
            self.condition,
            self.ship.offer,
            self.ship.place_bar,
            self.tabs,
            self.replay_bar,
        ):
            column.addWidget(widget, stretch=int(widget is self.tabs))
        self.setCentralWidget(centre)
        # Several bars at once squeeze the tab, or they would push the window's foot off a small screen.
        self.tabs.setMinimumHeight(_SQUEEZED_TABS_PX)
        self.setMinimumHeight(_LEAST_HEIGHT_PX)
        self.live.setFocus()
        self.profiles.addAction(self.marks.action)
        self.tabs.add_keys(self.view_menu)
        for menu in (self.file_menu, self.profiles, self.view_menu, self.forecast_menu, self.help_menu):
            self.bar.menus.addMenu(menu)

    def _connect(self) -> None:
        self.file_menu.logs_chosen.connect(self.open_logs)
        self.file_menu.tables_chosen.connect(self.importer.import_tables)
        self.file_menu.mark_requested.connect(self.marks.note)
        self.profiles.kind_chosen.connect(self.show_kind)
        self.forecast_menu.changed.connect(self._set_forecast)
        for view in self.tabs.views:
            view.operation_changed.connect(self._set_operation)
        self.crane_tab.changed.connect(self.refresh)
        self.hardware_tab.noticed.connect(self.notice.show_notice)
        self.sea_view.vessel_requested.connect(self.edit_vessel)
        self.alarm_bar.dismiss_button.clicked.connect(self._acknowledge)
        self.live_strip.button.clicked.connect(self.back_to_live)
        self.tabs.overview.remove_requested.connect(self.station.remove_operation)
        self.tabs.currentChanged.connect(self._on_tab)

    def show_tab(self, name: str) -> None:
        self.tabs.show_tab(name)

    @Slot()
    def edit_vessel(self) -> None:
        self.vessel_menu.edit()

    @Slot()
    def back_to_live(self) -> None:
        self.station.back_to_live()
        self.refresh()

    @Slot(str)
    def show_kind(self, kind: str) -> None:
        """Brings up the view for a kind of profile."""
        if kind != "general":
            self.show_tab(kind)
        elif self.tabs.currentWidget() in self.tabs.views:
            self.show_tab("live")
        self.refresh()

    @Slot(list)
    def open_logs(self, paths: list[Path]) -> None:
        self.notice.clear()
        self.station.open_logs(paths, ReadOptions())

    @Slot()
    def refresh(self) -> None:
        """Draws one frame."""
        station, state = self.station, None
        try:
            state = self._draw().decision.state
        except Exception as error:
            # Whatever was drawn last, green perhaps, must not stay.
            UNCAUGHT.exception("The display failed")
            self.drawing_error = describe(error)
            self.condition.show_notice(f"The display failed: {self.drawing_error}")
            self.lights.show_failure()
        finally:
            self.alarm_bar.show_notice(station.session.orders.alarm or station.home.orders.alarm)
            self.lights.follow(state)

    def _draw(self) -> Frame:
        station = self.station
        station.poll()
        if (sensor := station.watch.run if station.watch.connected else None) is not self._news_of:
            self._news_of = sensor
            self.news.clear()
        while station.watch.notices:
            self.news.show_briefly(station.watch.notices.popleft())
        session = station.session
        if session is not self._session:
            self._adopt(session)
        session.orders.editing = self.live.editing
        self.crane_tab.draw()
        frame = session.frame()
        # With nothing to scroll, the interpreter is better spent on reading back a recording.
        if (
            interval_ms := FRAME_MS if frame.snapshot or station.aside else IDLE_MS
        ) != self._timer.interval():
            self._timer.setInterval(interval_ms)
        self.radar_tab.draw(frame)
        frame = self.lights.draw(frame)
        self.helideck_tab.draw(frame)
        for part in (self.vessel_menu, self.sea_state, self.planner, self.reports, self.analyst):
            part.poll()
        for control in (self.profiles, self.ship, self.marks):
            control.draw()
        self.replay_controls.draw(frame)
        self.analysis.show_snapshot(frame.snapshot)
        radar = frame.snapshot.radar if frame.snapshot else None
        self.forecast_menu.set_radar(radar is not None)
        self.hardware_tab.draw(radar, frame.snapshot.buoys if frame.snapshot else None)
        self.tabs.sharing_sign.setText(self.sharing.sign())
        loader, run = station.loader, station.watch.run
        conditions = (
            f"{loader.job}: {loader.progress * 100:.0f} %" if loader else "",
            station.aside.fault() if station.aside else "",
            station.home.fault(),
            run.warning() if run else "",
            self.sharing.warning(),
        )
        self.condition.show_notice("\n".join(filter(None, conditions)))
        return frame

    def _adopt(self, session: Session) -> None:
        self._session = session
        self.setWindowTitle(f"{session.name} – Deckcast" if session.name else "Deckcast")
        self.live.editor.take_back()
        self.replay_controls.adopt(session)
        for part in (self.bar, self.tabs, self.file_menu):
            part.set_read_only(session.read_only)
        for menu in (self.profiles, self.forecast_menu):
            menu.menuAction().setVisible(not session.read_only)
            menu.setEnabled(not session.read_only)
        self.setAcceptDrops(not session.read_only)

    @Slot()
    def _acknowledge(self) -> None:
        self.station.session.orders.alarm = self.station.home.orders.alarm = ""

    @Slot(object)
    def _set_operation(self, operation: Operation) -> None:
        self.station.set_operation(operation)
        self.refresh()

    @Slot(str, object)
    def _set_forecast(self, field: str, value: object) -> None:
        self.station.set_forecast(field, value)
        self.refresh()

    @Slot(int)
    def _on_tab(self, _index: int) -> None:
        if self.tabs.currentWidget() is self.hardware:
            self.hardware_tab.list_ports()
        elif self.tabs.currentWidget() is self.analysis:
            self.analyst.opened()
        elif self.tabs.currentWidget() is self.planner:
            self.planner.opened()
        self.refresh()  # the view still holds the light it had when it was left

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if files := _files(event.mimeData()):
            event.acceptProposedAction()
            self.open_logs(files)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._timer.stop()
        self.hide()
        self.analyst.cancel()
        self.replay_controls.close()
        self.vessel_menu.close()
        self.sea_state.cancel()
        self.planner.cancel()
        self.reports.cancel()
        self.view_menu.announcer.close()
        self.station.close()
        self._collector.stop()
        self.alarm.close()
        event.accept()


def _files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
