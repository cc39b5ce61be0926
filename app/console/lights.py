"""The lights in the window: which operation each view shows, and which one is heard."""

from PySide6.QtCore import QObject, Slot

from app.console.menus.view import ViewMenu
from app.console.station.operations import is_withdrawn, shown_by
from app.console.station.station import Station
from app.console.tabs.tab_widget import Tabs
from app.watch.guard import Frame, no_light
from core.engine import EngineSettings
from core.types.operation import Operation
from core.types.snapshot import State
from widgets.advisory.live_strip import LiveStrip
from widgets.common.forecast_menu import ForecastMenu
from widgets.common.theme import palette

_JITTER_S = 0.3


class Lights(QObject):
    """Gives each view its own operation's frame."""

    def __init__(
        self,
        station: Station,
        tabs: Tabs,
        live_strip: LiveStrip,
        view_menu: ViewMenu,
        forecast_menu: ForecastMenu,
    ) -> None:
        super().__init__(tabs)
        self._station, self._tabs, self._live_strip = station, tabs, live_strip
        self._view_menu, self._forecast_menu = view_menu, forecast_menu
        self._shown: tuple[EngineSettings, str, str] | None = None
        self._drawn_s = 0.0
        self._heard: int | None = 0  # the operation whose light is sounded
        tabs.overview.open_requested.connect(self._open_light)

    def draw(self, frame: Frame) -> Frame:
        """Draws the session's frame on the tab in sight, and returns the part that is its operation's."""
        station, session = self._station, self._station.session
        # Jitter in the arrivals must not make the chart step back.
        if not (session.pace() and 0 < self._drawn_s - frame.now_s < _JITTER_S):
            self._drawn_s = frame.now_s
        self._tabs.set_banner(session.banner())
        station.view_kind, running_s = self._tabs.kind, session.running_s(frame)
        station.keep_to_chosen()
        index = station.focus
        self.show_settings()
        self._tabs.show_all(frame, station.settings.operations, running_s)
        frame = self._without_operation(frame) if index is None else frame.of(index)
        frame = frame._replace(snapshot=frame.snapshot and session.up_to_date(frame.snapshot))
        self._tabs.set_operation_running(None if index is None else running_s.get(index))
        self._tabs.show_frame(frame._replace(now_s=self._drawn_s), index is not None)
        return frame

    def show_failure(self) -> None:
        """Darkens every light, after the drawing has failed."""
        self._tabs.show_frame(failed := Frame(None, no_light("The display failed"), 0.0))
        self._tabs.show_all(failed, self._station.settings.operations, {})

    def follow(self, state: State | None) -> None:
        """Sounds the `state` that was drawn; beside a replay, shows and sounds the ship's lights instead."""
        station = self._station
        watch, heard = station.watch, station.focus
        self._live_strip.setVisible(beside := station.aside is not None and watch.connected)
        if beside:
            frame, orders = watch.frame(), watch.orders
            listed = enumerate(orders.settings.operations)
            self._live_strip.show_lights(
                [(own, frame.of(at).decision, at in orders.running) for at, own in listed]
            )
            # With a sensor connected, a tone is always the ship's.
            heard = shown_by(station.home, station.view_kind, station.chosen)
            state = None if heard is None else frame.of(heard).decision.state
        # Turning to another light is no change of either.
        self._view_menu.follow(state, heard == self._heard and (beside or station.session.in_real_time()))
        self._heard = heard

    def show_settings(self) -> None:
        """Gives each view its own operation, if anything has changed."""
        station, settings = self._station, self._station.settings
        if (settings, station.chosen, palette().name) != self._shown:  # a legend keeps its pens
            self._shown = settings, station.chosen, palette().name
            for view, kind in zip(self._tabs.views, ("", "helideck", "crane"), strict=True):
                if (index := shown_by(station.session, kind, station.chosen)) is not None:
                    view.set_operation(settings.operations[index])
                elif kind:
                    view.set_operation(Operation())  # or the limits of an earlier one would stay on show
                view.chart.set_predictors(settings.predictor, settings.overlays)
            self._forecast_menu.set_settings(settings)

    def _without_operation(self, frame: Frame) -> Frame:
        station = self._station
        reason = (
            f"{station.chosen} is not published"
            if is_withdrawn(station.session, station.chosen)
            else f"No {station.view_kind} operation is chosen"
        )
        unheard = station.session.read_only and frame.snapshot is None
        return Frame(None, no_light(frame.decision.reason if unheard else reason), frame.now_s)

    @Slot(int)
    def _open_light(self, index: int) -> None:
        self._station.choose_light(index)
        kind = self._station.settings.operations[index].kind
        self._tabs.show_tab("live" if kind == "general" else kind)
