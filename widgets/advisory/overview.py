"""The Overview tab: every operation's light side by side, for the bridge."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from core.types.operation import MOST_OPERATIONS
from widgets.advisory.readout import Readout
from widgets.advisory.status_panel import StatusPanel
from widgets.advisory.view import footnote
from widgets.common.drawing import label
from widgets.common.profile_chooser import ProfileChooser


class LightCard(QWidget):
    """One named light, with the buttons that open and remove its operation."""

    def __init__(self) -> None:
        super().__init__()
        self.name, self.status = label(role="figure"), StatusPanel()
        self.name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.status.setMinimumSize(200, 120)
        self.open_button, self.remove_button = QPushButton("Open"), QPushButton("Remove")
        column, top = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        top.addWidget(self.name, 1)
        for button in (self.open_button, self.remove_button):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            top.addWidget(button)
        column.addLayout(top)
        column.addWidget(self.status, 1)


class OverviewView(QWidget):
    """A card for each operation. Its signals give the operation's place in the row."""

    open_requested = Signal(int)
    remove_requested = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[LightCard] = []
        self.adder = ProfileChooser()
        self.adder.show_choice("Add an operation", False)
        self.adder.setFixedWidth(260)
        # A layout leaves no room for a width that it ignores, and the footnote would take the clicks.
        self.adder.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._read_only, self._banner = False, ""
        self._grid, column, bottom = QGridLayout(), QVBoxLayout(self), QHBoxLayout()
        self._grid.setSpacing(14)
        bottom.addWidget(self.adder)
        bottom.addWidget(footnote(), 1)
        column.addLayout(self._grid, 1)
        column.addLayout(bottom)

    def set_read_only(self, read_only: bool) -> None:
        """A repeater may open a light, but neither add nor remove one."""
        self._read_only = read_only

    def set_banner(self, text: str) -> None:
        """Marks what is not live, above every light."""
        self._banner = text
        for card in self.cards:
            card.status.set_banner(text)

    def show_lights(self, lights: Sequence[tuple[str, Readout, float | None]]) -> None:
        """Shows each operation's name, its light, and how long it has been under way."""
        if len(lights) != len(self.cards):
            self._lay_out(len(lights))
        self.adder.setVisible(not self._read_only and len(lights) < MOST_OPERATIONS)
        for card, (name, readout, running_s) in zip(self.cards, lights, strict=True):
            card.name.setText(name)
            card.status.show_readout(readout)
            card.status.set_running(running_s)
            card.remove_button.setVisible(len(lights) > 1 and not self._read_only)

    def _lay_out(self, count: int) -> None:
        for card in self.cards:
            self._grid.removeWidget(card)
            card.hide()
            card.deleteLater()
        self.cards, columns = (
            [LightCard() for _ in range(count)],
            count if count < 4 else math.ceil(count / 2),
        )
        for index, card in enumerate(self.cards):
            card.status.set_banner(self._banner)
            card.open_button.clicked.connect(partial(self.open_requested.emit, index))
            card.remove_button.clicked.connect(partial(self.remove_requested.emit, index))
            self._grid.addWidget(card, *divmod(index, columns))
