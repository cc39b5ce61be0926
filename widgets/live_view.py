"""The Live tab: the motion and its forecast, the light, and the operation's limits."""

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QVBoxLayout, QWidget

from core.operation import Operation
from core.snapshot import Decision, Snapshot, State
from widgets.drawing import CENTRE, label
from widgets.motion_chart import MotionChart
from widgets.operation_editor import OperationEditor
from widgets.readout import FORECASTING, read_out
from widgets.status_panel import StatusPanel
from widgets.trust_bar import TrustBar, trust_words

ADVISORY = "Advisory only: not certified equipment"


class LiveView(QWidget):
    operation_changed = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.chart = MotionChart()
        self.status = StatusPanel()
        self.trust = TrustBar()
        self.editor = OperationEditor()
        self.banner = label(role="banner")
        self.banner.setAlignment(CENTRE)
        # A long file name must not widen the window.
        self.banner.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._edited = False
        advisory = label(ADVISORY, "small")
        advisory.setAlignment(CENTRE)

        main, side = QVBoxLayout(), QVBoxLayout()
        main.addWidget(self.banner)
        main.addWidget(self.chart, 1)
        main.addWidget(self.trust)
        side.addWidget(self.status, 1)
        side.addWidget(self.editor)
        side.addWidget(advisory)
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 8, 10, 6)
        grid.setHorizontalSpacing(10)
        for column, (layout, share) in enumerate(((main, 72), (side, 28))):
            layout.setSpacing(5)
            grid.addLayout(layout, 0, column)
            grid.setColumnStretch(column, share)

        self.editor.operation_changed.connect(self._on_edit)
        # Otherwise the first limit would take the focus, and a stray key would change it.
        self.setFocus()
        self.set_banner("")
        self.show_snapshot(None, Decision(0.0, State.NO_DATA), 0.0)

    def show_snapshot(self, snapshot: Snapshot | None, decision: Decision, now_s: float) -> None:
        """`decision` overrides the snapshot's own; `now_s` may run ahead of it, to scroll between samples."""
        operation = snapshot.operation if snapshot else self.editor.operation
        readout = read_out(snapshot, decision, operation, now_s)
        if self._edited and operation != self.editor.operation and decision.state is State.GO:
            # This GO answers the limits as they were before the edit.
            decision = Decision(decision.time_s, State.NO_GO, reason="Applying the new limits")
            readout = read_out(None, decision, self.editor.operation, now_s)
        self.status.show_readout(readout)
        trust = snapshot.trust if snapshot and decision.state in FORECASTING else None
        self.trust.show_words(trust_words(trust, operation))
        self.chart.show_snapshot(snapshot, decision.state, operation, now_s)

    def set_operation(self, operation: Operation) -> None:
        self.editor.set_operation(operation)

    def set_banner(self, text: str) -> None:
        """Marks what is not live. Its first word is repeated above the light."""
        self.banner.setText(text)
        self.banner.setVisible(bool(text))
        self.status.set_banner(text)

    @Slot(object)
    def _on_edit(self, operation: Operation) -> None:
        self._edited = True
        self.operation_changed.emit(operation)
