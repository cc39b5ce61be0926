"""What every view with the light has in common. Each lays the parts out in its own way."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from core.types.operation import Operation
from core.types.snapshot import Decision, Snapshot
from widgets.advisory.banner import Banner
from widgets.advisory.offer_bar import OfferBar, offer_words
from widgets.advisory.quietest_switch import QuietestSwitch
from widgets.advisory.radar_bar import RadarBar, radar_words
from widgets.advisory.readout import FORECASTING, read_out
from widgets.advisory.risk_bar import RiskBar, point_words, risk_cells
from widgets.advisory.status_panel import StatusPanel
from widgets.advisory.trust_bar import TrustBar, trust_words
from widgets.chart.motion_chart import MotionChart
from widgets.common.drawing import CENTRE, label

ADVISORY = "Advisory only: not certified equipment"


def footnote(text: str = ADVISORY) -> QLabel:
    """A small centred label, by default the warning that the console is advisory."""
    result = label(text, "small")
    result.setAlignment(CENTRE)
    return result


def stack(*parts: tuple[QWidget, int]) -> QVBoxLayout:
    """Widgets from the top down, each with its share of the spare height."""
    column = QVBoxLayout()
    column.setSpacing(5)
    for widget, share in parts:
        column.addWidget(widget, share)
    return column


class LightView(QWidget):
    """The base of the tabs with one light, and the signs that qualify it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.status, self.radar, self.banner = StatusPanel(), RadarBar(), Banner()

    def _put_under_signs(self, body: QHBoxLayout) -> None:
        """The banner and the radar's sign side by side, for a view with no height to spare in a replay."""
        signs, column = QHBoxLayout(), QVBoxLayout(self)
        signs.addWidget(self.banner, 1)
        signs.addWidget(self.radar, 1)
        column.setContentsMargins(10, 8, 10, 6)
        column.setSpacing(5)
        column.addLayout(signs)
        column.addLayout(body, 1)

    def set_banner(self, text: str) -> None:
        """Marks what is not live. Its first word is repeated above the light."""
        self.banner.setText(text)
        self.banner.setVisible(bool(text))
        self.status.set_banner(text)

    def set_operation_running(self, elapsed_s: float | None) -> None:
        """How long a marked operation has been under way, or None when none is."""
        self.status.set_running(elapsed_s)


class AdvisoryView(LightView):
    """The base of the tabs with a chart beside the light: it owns the chart and the bars, and fills them."""

    operation_changed = Signal(object)  # the operator's finished edit

    def __init__(self, chart: MotionChart, parent: QWidget | None, short_offer: bool = True) -> None:
        super().__init__(parent)
        self.chart = chart
        self.risks = RiskBar()
        self.trust = TrustBar()
        self.offer = OfferBar(short_offer)
        self._operation = Operation()

    def show_snapshot(self, snapshot: Snapshot | None, decision: Decision, now_s: float) -> None:
        """Draws a snapshot with `decision` in place of its own. `now_s` may run ahead, to scroll."""
        operation = snapshot.operation if snapshot else self._operation
        ahead = snapshot if decision.state in FORECASTING else None
        self.status.show_readout(read_out(snapshot, decision, operation, now_s))
        self.risks.show_cells(point_words(operation), risk_cells(ahead.risks if ahead else {}, operation))
        trust, offer = (ahead.trust, ahead.offer) if ahead else (None, None)
        self.trust.show_words(trust_words(trust, offer.crews if offer else None, operation))
        self.offer.show_words(offer_words(offer))
        radar = snapshot.radar if snapshot else None
        self.radar.show_words(radar_words(radar, decision.state, self.chart.predictor))
        self.chart.show_snapshot(snapshot, decision.state, operation, now_s)

    def set_operation(self, operation: Operation) -> None:
        """Sets the operation to show while there is no snapshot."""
        self._operation = operation


class DeckView(AdvisoryView):
    """The base of the Helideck and Crane tabs, whose only control is the switch for the quietest moments."""

    def __init__(self, chart: MotionChart, parent: QWidget | None) -> None:
        super().__init__(chart, parent)
        self.quietest = QuietestSwitch()
        self.quietest.operation_changed.connect(self.operation_changed)

    def set_operation(self, operation: Operation) -> None:
        """Shows the operation in force on the switch."""
        super().set_operation(operation)
        self.quietest.set_operation(operation)
