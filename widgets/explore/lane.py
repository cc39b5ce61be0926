"""One channel's plot in the Explore tab."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor

from core.types.snapshot import Outlook
from widgets.common.drawing import font, pen
from widgets.common.theme import palette
from widgets.explore.channels import Channel

GUTTER_PX = 76
_HEADING_PX = 22  # kept clear, so that the name hides no peak
_TICK_PITCH_PX = 12
_DOT_PITCH_PX = 6  # samples that lie further apart are drawn as dots


class TimeBox(pg.ViewBox):
    """Zooms and pans along time only. A drag with Shift selects, and a click picks a time."""

    picked = Signal(float)
    swept = Signal(float, float)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setMouseEnabled(True, False)
        self.disableAutoRange()
        self.state["wheelScaleFactor"] = -1 / 6

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.picked.emit(self.mapToView(event.pos()).x())

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            event.accept()
            self.swept.emit(*sorted(self.mapToView(at).x() for at in (event.buttonDownPos(), event.pos())))
        else:
            super().mouseDragEvent(event, axis)


class ChannelPlot(pg.PlotItem):
    """A channel with its limit, the forecast, the playhead and the selection. Its scale fits the view."""

    def __init__(self, channel: Channel) -> None:
        self.box = TimeBox()
        super().__init__(viewBox=self.box, enableMenu=False)
        colours, self.channel, self.series = palette(), channel, channel.series()
        self.hideButtons()
        self.hideAxis("bottom")
        self.box.setBackgroundColor(colours.plot)
        axis = self.getAxis("left")
        axis.enableAutoSIPrefix(False)
        axis.setStyle(tickFont=font(12), maxTickLevel=0, hideOverlappingLabels=True)
        axis.setPen(colours.border)
        axis.setTextPen(colours.muted)
        axis.setWidth(GUTTER_PX)
        self.heading = pg.TextItem(f"{channel.name}, {channel.unit}", colours.text, fill=colours.panel)
        self.heading.setFont(font(13, bold=True))
        self.heading.textItem.document().setDocumentMargin(2)
        self.heading.setParentItem(self.box)
        self.curve = pg.PlotCurveItem(pen=pen(colours.measured), connect="finite")
        self.dots = pg.ScatterPlotItem(pen=None, brush=colours.measured, size=5)
        self.forecast = pg.PlotCurveItem(pen=pen(colours.forecast, 2))
        self._band = pg.PlotCurveItem(pen=None, brush=colours.band, fillLevel="enclosed")
        self.playhead = pg.InfiniteLine(pen=pen(colours.accent, 2))
        tint = QColor(colours.accent)
        tint.setAlpha(45)
        self.region = pg.LinearRegionItem(
            brush=tint, hoverBrush=tint, pen=pen(colours.accent), hoverPen=pen(colours.text, 3)
        )
        self.region.movable = False  # a drag inside it pans; only its edges move
        self.region.hide()
        dashes = pen(colours.limit, 1, Qt.PenStyle.DashLine)
        limits = [pg.InfiniteLine(side * channel.limit, 0, dashes) for side in (-1, 1) if channel.limit]
        for item in (self._band, *limits, self.curve, self.dots, self.forecast, self.region, self.playhead):
            self.box.addItem(item, ignoreBounds=True)

    def show_span(self, start_s: float, end_s: float) -> None:
        """Draws the channel between two times."""
        columns = max(int(self.box.width()), 100)
        time_s, values = self.series.outline(start_s, end_s, columns)
        self.curve.setData(time_s, values, connect="finite")
        known = np.isfinite(values)
        dotted = len(time_s) * _DOT_PITCH_PX < columns
        self.dots.setVisible(dotted)
        if dotted:
            self.dots.setData(time_s[known], values[known])
        low, high = (values[known].min(), values[known].max()) if known.any() else (-1.0, 1.0)
        margin = 0.06 * (high - low) or 0.1
        above = (high - low + margin) * _HEADING_PX / max(self.box.height() - _HEADING_PX, _HEADING_PX)
        # Left to itself, the axis runs the figures of a low lane into each other.
        least = (high - low + margin + above) * max(_TICK_PITCH_PX / max(self.box.height(), 1), 1 / 8)
        decade = 10 ** np.floor(np.log10(least))
        step = next(each * decade for each in (1, 2, 3, 5, 10, 20) if each * decade >= least)
        self.getAxis("left").setTickSpacing(levels=[(step, 0)])
        self.box.setRange(xRange=(start_s, end_s), yRange=(low - margin, high + above), padding=0)

    def show_outlook(self, outlook: Outlook | None, offset_s: float) -> None:
        """Draws the forecast and its band. Its times count from `offset_s`."""
        band = outlook.bands.get(self.channel.quantity) if outlook else None
        for item in (self.forecast, self._band):
            item.setVisible(band is not None)
        if outlook and band:
            time_s = outlook.time_s + offset_s
            self.forecast.setData(time_s, band.mean)
            self._band.setData(np.r_[time_s, time_s[::-1]], np.r_[band.low, band.high[::-1]])
