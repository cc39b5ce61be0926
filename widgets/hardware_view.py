"""The Hardware tab: which sensor to read, and how the link to it is doing."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from core.errors import InputError
from core.link import LinkStatus
from widgets.drawing import card, label
from widgets.readout import UNKNOWN
from widgets.source_form import SourceForm

_FIGURES = ("Format", "Rate", "Last sample", "Samples", "Bad checksums", "Malformed", "Junk bytes")


class HardwareView(QWidget):
    connect_requested = Signal(str)
    disconnect_requested = Signal()
    refresh_requested = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.form = SourceForm()
        self.connect_button = QPushButton("Connect")
        self.connect_button.setProperty("role", "primary")
        self.disconnect_button = QPushButton("Disconnect")
        self.refusal = label(role="problem", wrap=True)
        self.headline = label(role="figure")
        self.message = label(role="muted", wrap=True)
        self.problem = label(role="problem", wrap=True)
        self.figures = {name: label(role="figure") for name in _FIGURES}
        self.hold_box = QCheckBox("Hold")
        self.raw = QPlainTextEdit(readOnly=True, placeholderText="Nothing received")
        self.raw.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.raw.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._raw_text = ""

        grid = QGridLayout(self)
        grid.setContentsMargins(10, 10, 10, 10)
        grid.setSpacing(10)
        grid.addWidget(self._source_card(), 0, 0, 2, 1)
        grid.addWidget(self._link_card(), 0, 1)
        grid.addWidget(self._raw_card(), 1, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(1, 1)

        self.connect_button.clicked.connect(self._connect)
        self.form.host_edit.returnPressed.connect(self._connect)
        self.form.port_edit.returnPressed.connect(self._connect)
        self.disconnect_button.clicked.connect(self.disconnect_requested)
        self.form.refresh_requested.connect(self.refresh_requested)
        self.show_status(None)

    def set_ports(self, ports: list[tuple[str, str]]) -> None:
        self.form.set_ports(ports)

    def set_source(self, text: str) -> None:
        self.form.set_source(text)

    def show_status(self, status: LinkStatus | None) -> None:
        """None: no link is open or being tried."""
        self.disconnect_button.setEnabled(status is not None)
        if status is None:
            self.headline.setText("No sensor connected")
            message, problem, figures, raw = "", "", (UNKNOWN,) * len(_FIGURES), ""
        else:
            self.headline.setText("Connected" if status.connected else "Not connected")
            message, problem = ("", status.message) if status.problem else (status.message, "")
            counts = (status.samples, status.bad_checksums, status.malformed, status.junk_bytes)
            figures = (
                status.format_name or UNKNOWN,
                f"{status.rate_hz:.1f} Hz" if status.rate_hz else UNKNOWN,
                UNKNOWN if status.age_s is None else f"{status.age_s:.1f} s ago",
                *(f"{count:,}".replace(",", "\N{NARROW NO-BREAK SPACE}") for count in counts),
            )
            raw = "\n".join(status.raw_lines)
        for line, text in ((self.message, message), (self.problem, problem)):
            line.setText(text)
            line.setVisible(bool(text))
        for name, figure in zip(_FIGURES, figures, strict=True):
            self.figures[name].setText(figure)
        if raw != self._raw_text and not self.hold_box.isChecked():
            self._raw_text = raw
            self.raw.setPlainText(raw)
            self.raw.verticalScrollBar().setValue(self.raw.verticalScrollBar().maximum())

    def _connect(self) -> None:
        try:
            source = self.form.source()
        except InputError as error:
            self.refusal.setText(str(error))
        else:
            self.refusal.clear()
            self.connect_requested.emit(source)

    def _source_card(self) -> QFrame:
        frame, column = _titled_card("SOURCE")
        frame.setFixedWidth(420)
        buttons = QHBoxLayout()
        buttons.addWidget(self.connect_button)
        buttons.addWidget(self.disconnect_button)
        column.addWidget(self.form)
        column.addLayout(buttons)
        column.addWidget(self.refusal)
        column.addStretch(1)
        column.addWidget(label("A lost link is tried again until you disconnect.", "small", wrap=True))
        return frame

    def _link_card(self) -> QFrame:
        frame, column = _titled_card("LINK")
        for line in (self.headline, self.message, self.problem):
            column.addWidget(line)
        grid = QGridLayout()
        for index, (name, figure) in enumerate(self.figures.items()):
            row, place = divmod(index, 4)
            figure.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid.addWidget(label(name, "small"), 2 * row, place)
            grid.addWidget(figure, 2 * row + 1, place)
            grid.setColumnStretch(place, 1)
        column.addLayout(grid)
        return frame

    def _raw_card(self) -> QFrame:
        frame, column = _titled_card("RAW TELEGRAMS")
        column.addWidget(self.raw, 1)
        column.addWidget(self.hold_box)
        return frame


def _titled_card(title: str) -> tuple[QFrame, QVBoxLayout]:
    frame = card()
    column = QVBoxLayout(frame)
    column.setContentsMargins(16, 12, 16, 12)
    column.setSpacing(10)
    column.addWidget(label(title, "heading"))
    return frame, column
