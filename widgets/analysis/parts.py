"""The plots, tables and cards that the pages are made of."""

import math
from collections.abc import Iterable, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from core.types.samples import Array
from widgets.advisory.readout import UNKNOWN
from widgets.common.drawing import LEFT, RIGHT, card, font, label, pen
from widgets.common.theme import palette

Range = tuple[float, float]


class Warn(str):
    """A table cell that deserves attention."""


def figure(value: float, decimals: int = 2, unit: str = "") -> str:
    """A number as text with its unit, or UNKNOWN if it is not finite."""
    return f"{value:z.{decimals}f}{unit}".replace("-", "−") if math.isfinite(value) else UNKNOWN


def percent(share: float, decimals: int = 0) -> str:
    """A share from 0 to 1 as a percentage."""
    return figure(100 * share, decimals, " %")


class Plot(pg.PlotWidget):
    """A plot with fixed ranges, in the colours of the theme when it was made."""

    def __init__(self, y_name: str, x_name: str, x_range: Range, y_range: Range) -> None:
        colours = palette()
        super().__init__(background=colours.panel, enableMenu=False)
        item = self.getPlotItem()
        item.hideButtons()
        item.showGrid(x=True, y=True, alpha=0.35)
        item.vb.setBackgroundColor(colours.plot)
        item.vb.setMouseEnabled(False, False)
        item.vb.setRange(xRange=x_range, yRange=y_range, padding=0.03)
        for side, name in (("left", y_name), ("bottom", x_name)):
            axis = item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font(12), maxTickLevel=1)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            if name:
                axis.setLabel(name)
                axis.label.setFont(font(13))
        item.getAxis("left").setWidth(58)
        self.setMinimumSize(120, 70)
        self.setAccessibleName(y_name)
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.viewport().setAcceptDrops(False)

    def sizeHint(self) -> QSize:
        """A page scrolls as soon as its hints do not fit."""
        return QSize(120, 80)

    def draw(self, x: Array, y: Array, line: QPen) -> None:
        self.addItem(pg.PlotCurveItem(x, y, pen=line, antialias=True, connect="finite"))

    def guide(self, x: float, y: float, angle_deg: float) -> None:
        """A dashed line through a point."""
        self.addItem(pg.InfiniteLine((x, y), angle_deg, pen(palette().muted, 1, Qt.PenStyle.DashLine)))


def table(rows: Iterable[Sequence[str]], headed: bool = False, named: bool = True) -> QWidget:
    """Rows of text as a grid, set to the right. If `named`, the first column has their names, to the left."""
    result = QWidget()
    grid = QGridLayout(result)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setVerticalSpacing(2)
    for row, cells in enumerate(rows):
        for column, text in enumerate(cells):
            is_name = named and not column
            role = "small" if headed and not row else "muted" if is_name else ""
            cell = label(text, "problem" if isinstance(text, Warn) else role)
            cell.setAlignment(LEFT if is_name else RIGHT)
            cell.setMinimumWidth(1)  # a narrow window must not be widened
            grid.addWidget(cell, row, column)
    return result


def panel(title: str, *parts: QWidget) -> QFrame:
    """A titled card. Its plots share the spare height."""
    frame = card()
    column = QVBoxLayout(frame)
    column.setContentsMargins(12, 8, 12, 8)
    column.setSpacing(4)
    column.addWidget(label(title, "heading"))
    for part in parts:
        column.addWidget(part, int(isinstance(part, Plot)))
    if not any(isinstance(part, Plot) for part in parts):
        column.addStretch(1)
    return frame


def page(panels: Iterable[QWidget], *footers: QWidget) -> QWidget:
    """Panels side by side, above the footers."""
    result, row = QWidget(), QHBoxLayout()
    for each in panels:
        row.addWidget(each, 1)
    column = QVBoxLayout(result)
    column.setContentsMargins(0, 0, 0, 0)
    column.addLayout(row, 1)
    for footer in footers:
        column.addWidget(footer)
    return result


def note(text: str) -> QWidget:
    """Small print that wraps."""
    return label(text, "small", wrap=True)


def message(text: str) -> QWidget:
    """A text that stands in for a page."""
    result = label(text, "muted", wrap=True)
    result.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return result
