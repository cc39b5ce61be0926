"""What to plan for: the present motion, or a typed sea state."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from widgets.drawing import TitledCard, label
from widgets.inputs import ChoiceBox, NumberBox

KNOT_M_S = 1852 / 3600


class TypedSea(NamedTuple):
    hs_m: float
    tp_s: float
    from_deg: float
    speed_m_s: float


class PlanForm(TitledCard):
    vessel_requested = Signal()
    update_requested = Signal()

    def __init__(self) -> None:
        super().__init__("PLAN FOR")
        self.setFixedWidth(286)
        self.basis = ChoiceBox("Plan for")
        self.basis.addItems(["The present motion", "A sea state"])
        self.hs = NumberBox("Wave height Hs", 0.1, 30, 0.1, 1, "m")
        self.tp = NumberBox("Peak period", 2, 30, 0.5, 1, "s")
        self.direction = NumberBox("Waves from", 0, 359, 15, 0, "°")
        self.speed = NumberBox("Ship's speed", 0, 48, 1, 1, "kn")
        self.direction.setWrapping(True)
        self.hs.setValue(2.5)
        self.tp.setValue(9)
        self.vessel = label(wrap=True)
        self.vessel.setMinimumWidth(1)
        choose, update = QPushButton("Choose vessel…"), QPushButton("Update now")
        choose.clicked.connect(self.vessel_requested)
        update.clicked.connect(self.update_requested)

        sea = QWidget()
        grid = QGridLayout(sea)
        grid.setContentsMargins(0, 0, 0, 0)
        for row, box in enumerate((self.hs, self.tp, self.direction, self.speed)):
            box.setFixedWidth(134)
            grid.addWidget(label(box.accessibleName(), "muted"), row, 0)
            grid.addWidget(box, row, 1)
        hint = label("0° is from ahead, 90° from starboard.", "small")
        for row, part in enumerate((hint, self.vessel, choose), 4):
            grid.addWidget(part, row, 0, 1, 2)
        sea.hide()
        self.basis.currentIndexChanged.connect(lambda index: sea.setVisible(index == 1))
        self.basis.currentIndexChanged.connect(lambda index: update.setVisible(index == 0))
        for each in (self.basis, sea, update):
            self.column.addWidget(each)
        self.column.addStretch(1)
        words = (
            "Long-run averages for the operation's limits, not a forecast. "
            "The wait is from any moment until a whole window begins."
        )
        self.column.addWidget(label(words, "small", wrap=True))

    def sea(self) -> TypedSea | None:
        """None for the present motion."""
        if self.basis.currentIndex() == 0:
            return None
        speed_m_s = self.speed.value() * KNOT_M_S
        return TypedSea(self.hs.value(), self.tp.value(), self.direction.value(), speed_m_s)
