"""The tabs. Only the one in sight is drawn, and the light is in sight on all of them."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollArea, QTabWidget, QWidget

from app.watch.guard import Frame
from core.types.errors import InputError
from core.types.operation import Operation
from widgets.advisory.overview import OverviewView
from widgets.advisory.readout import read_out
from widgets.advisory.small_light import SmallLight
from widgets.advisory.view import DeckView
from widgets.common.drawing import label
from widgets.common.recording_sign import RecordingSign
from widgets.crane.view import CraneView
from widgets.helideck.view import HelideckView
from widgets.live.view import LiveView
from widgets.radar.view import RadarView


class Tabs(QTabWidget):
    """The window's tabs. Their owner must call `show_frame` on `currentChanged`, before a tab is painted."""

    def __init__(self, others: dict[str, QWidget]) -> None:
        super().__init__()
        self.live, self.helideck, self.crane = LiveView(), HelideckView(), CraneView()
        self.overview, self.radar = OverviewView(), RadarView()
        # It scrolls, so that it never sets the least size of the Live tab.
        self.explore = QScrollArea(widgetResizable=True)
        self.explore.setFrameShape(QScrollArea.Shape.NoFrame)
        self.views = (self.live, self.helideck, self.crane)
        self.light, self.recording_sign = SmallLight(), RecordingSign()
        self._banner, self._read_only = "", False
        self._awaited: QWidget | None = None  # asked for before it was on offer
        self._keys: list[QAction] = []
        pages = {
            "Live": self.live,
            "Helideck": self.helideck,
            "Crane": self.crane,
            **others,
            "Overview": self.overview,
            "Radar": self.radar,
            "Explore": self.explore,
        }
        for title, page in pages.items():
            self.addTab(page, title)
        for page in (self.radar, self.explore):
            self.setTabVisible(self.indexOf(page), False)
        corner = QWidget()
        corner.setFixedHeight(40)
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 10, 0)
        self.sharing_sign = label(role="muted")
        self.sharing_sign.setFixedHeight(40)
        self.sharing_sign.setContentsMargins(0, 0, 12, 0)
        self.quietest_sign = label("Quietest only", "muted")
        row.addWidget(self.recording_sign)
        row.addWidget(self.sharing_sign)
        row.addWidget(self.quietest_sign)
        row.addWidget(self.light)
        self.setCornerWidget(corner)

    def add_keys(self, menu: QMenu) -> None:
        for index in range(self.count()):
            key = QKeySequence(f"Ctrl+{(index + 1) % 10}")
            self._keys.append(menu.addAction(self.tabText(index), key, partial(self.setCurrentIndex, index)))
            self._keys[-1].setVisible(self.isTabVisible(index))

    def offer(self, page: QWidget, offered: bool) -> None:
        """Shows or hides a tab that not every source has. Hidden while in sight, it gives way to Live."""
        index = self.indexOf(page)
        if not offered and self.currentIndex() == index:
            self.setCurrentIndex(0)
        if offered != self.isTabVisible(index):
            self._keys[index].setVisible(offered)
            self.setTabVisible(index, offered)
        if offered and page is self._awaited:
            self._awaited = None
            self.setCurrentIndex(index)

    def set_read_only(self, read_only: bool) -> None:
        """A repeater has the light's views, but no samples to work on."""
        self._read_only = read_only
        self.live.editor.set_read_only(read_only)
        for view in (self.helideck, self.crane):
            view.quietest.setEnabled(not read_only)
        self.overview.set_read_only(read_only)
        if read_only and self.currentWidget() not in (*self.views, self.overview):
            self.setCurrentIndex(0)
        for index in range(len(self.views), self.indexOf(self.overview)):
            self.setTabVisible(index, not read_only)
            self._keys[index].setVisible(not read_only)

    @property
    def kind(self) -> str:
        """The kind of operation that the tab in sight is for; empty if for any."""
        shown = self.currentWidget()
        return "helideck" if shown is self.helideck else "crane" if shown is self.crane else ""

    def show_all(self, frame: Frame, operations: Sequence[Operation], running_s: Mapping[int, float]) -> None:
        """Draws every operation's light on the overview, if that is in sight."""
        if self.currentWidget() is self.overview:
            lights = []
            for index, operation in enumerate(operations):
                own = frame.of(index)
                readout = read_out(own.snapshot, own.decision, operation, frame.now_s)
                lights.append((operation.name or "No profile", readout, running_s.get(index)))
            self.overview.show_lights(lights)

    def show_tab(self, name: str) -> None:
        names = [self.tabText(index).lower().replace(" ", "") for index in range(self.count())]
        if (wanted := name.lower().replace(" ", "").replace("-", "")) not in names:
            raise InputError(f"unknown tab {name!r}; choose from {', '.join(names)}")
        page = self.widget(names.index(wanted))
        if page in (self.radar, self.explore) and not self.isTabVisible(self.indexOf(page)):
            self._awaited = page
        else:
            self.setCurrentIndex(names.index(wanted))

    def set_banner(self, text: str) -> None:
        if text != self._banner:
            self._banner = text
            for view in (*self.views, self.overview, self.radar, self.light):
                view.set_banner(text)

    def set_operation_running(self, elapsed_s: float | None) -> None:
        for view in (*self.views, self.radar):
            view.set_operation_running(elapsed_s)

    def show_frame(self, frame: Frame, has_operation: bool = True) -> None:
        """Draws one operation's frame on the tab in sight."""
        shown = next((view for view in self.views if view is self.currentWidget()), None)
        self.light.show_state(frame.decision.state)
        small = shown is None and self.currentWidget() not in (self.overview, self.radar)
        self.light.setVisible(small)
        quietest = frame.snapshot is not None and frame.snapshot.operation.quietest_s is not None
        self.quietest_sign.setVisible(quietest and small)
        if self.currentWidget() is self.radar:
            self.radar.show_snapshot(frame.snapshot, frame.decision, frame.now_s, self.live.chart.predictor)
        elif shown:
            if isinstance(shown, DeckView):
                shown.quietest.setEnabled(has_operation and not self._read_only)
            # A repeater's own limits are nobody's.
            known = shown.chart.shows_limits = frame.snapshot is not None or (
                has_operation and not self._read_only
            )
            for part in (shown.risks, self.live.editor):
                if part.isHidden() == known:
                    part.setVisible(known)
            shown.show_snapshot(frame.snapshot, frame.decision, frame.now_s)
