"""One quantity scrolling past the now line, with its forecast, limit and scale."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem, QHBoxLayout, QWidget

from core.operation import INCLINATION, QUANTITIES
from core.samples import Array
from core.snapshot import Outlook, Overlay, Trace
from widgets.drawing import LEFT, RIGHT, pen, write
from widgets.legend import overlay_pen, trust_pen
from widgets.readout import UNKNOWN
from widgets.theme import palette
from widgets.timeline import GUTTER_PX, Span, paint_now_line

_NOTHING = np.empty(0)
_MAX_POINTS = 500
_SCALE_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12.5)


def steady_reach(reach: float, needed: float) -> float:
    """The half-height of the scale: it grows at once, and shrinks only when mostly empty."""
    if 0.6 * reach < needed <= reach:
        return reach
    decade = 10.0 ** math.floor(math.log10(needed))
    return next(step * decade for step in _SCALE_STEPS if step * decade >= needed)


def thin(time_s: Array, values: Array) -> tuple[Array, Array]:
    """Fewer points to draw, keeping every peak and every gap (argmin finds a NaN first)."""
    if len(values) <= _MAX_POINTS:
        return time_s, values
    size = math.ceil(2 * len(values) / _MAX_POINTS)
    blocks = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(blocks)) * size
    keep = np.unique(np.r_[starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1), len(values) - 1])
    return time_s[keep], values[keep]


class _Plot(pg.GraphicsView):
    """The axes stand still and the curves slide, so a frame without news sets no data."""

    def __init__(self, signed: bool) -> None:
        super().__init__(background=None)
        self.signed = signed
        self.span, self.reach = Span(), 1.0
        self.limit: float | None = None
        self.note = ""
        self.trusted_s = 0.0
        self.overlays: dict[str, pg.PlotCurveItem] = {}
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.setCentralItem(self.box)
        self.setInteractive(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.viewport().setAcceptDrops(False)
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.sliding = pg.ItemGroup()
        self.box.addItem(self.sliding, ignoreBounds=True)
        self.band = QGraphicsPolygonItem(self.sliding)
        self.band.setPen(Qt.PenStyle.NoPen)
        self.measured, self.forecast, self.earlier = (self._curve() for _ in range(3))
        # A wide antialiased pen is several times faster in segments than as one path.
        self.measured.setSegmentedLineMode("on")
        self.forecast.setSegmentedLineMode("on")
        self._set_range()

    def _curve(self) -> pg.PlotCurveItem:
        curve = pg.PlotCurveItem(antialias=True, connect="finite")
        curve.setParentItem(self.sliding)
        return curve

    def add_overlay(self, predictor: str) -> None:
        curve = self.overlays[predictor] = self._curve()
        curve.setPen(overlay_pen(predictor))
        curve.stackBefore(self.forecast)

    def set_trusted(self, trusted_s: float) -> None:
        if trusted_s != self.trusted_s:
            self.trusted_s = trusted_s
            self.viewport().update()

    def restyle(self) -> None:
        colours = palette()
        for predictor, curve in self.overlays.items():
            curve.setPen(overlay_pen(predictor))
        self.measured.setPen(pen(colours.measured, 2))
        self.forecast.setPen(pen(colours.forecast, 2))
        self.earlier.setPen(pen(colours.earlier, 2, Qt.PenStyle.DotLine))
        self.band.setBrush(QColor(colours.band))

    def set_frame(self, span: Span, reach: float, limit: float | None, note: str) -> None:
        if (span, reach, limit, note) != (self.span, self.reach, self.limit, self.note):
            self.span, self.reach, self.limit, self.note = span, reach, limit, note
            self._set_range()
            self.viewport().update()

    def _set_range(self) -> None:
        across = (-self.span.back_s, self.span.ahead_s)
        self.box.setRange(xRange=across, yRange=(self._floor(), self.reach), padding=0)

    def _floor(self) -> float:
        return -self.reach if self.signed else -0.1 * self.reach

    def y_px(self, value: float) -> int:
        return round((self.reach - value) / (self.reach - self._floor()) * self.height())

    def marks(self) -> tuple[float, ...]:
        """The levels worth a line and a figure: the limit, or without one a round part of the scale."""
        level = self.limit or float(f"{self.reach * 0.62:.1g}")
        return (level, -level) if self.signed else (level,)

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        colours = palette()
        width, height = self.width(), self.height()
        now_px = round(self.span.x_px(0, width))
        painter.fillRect(0, 0, now_px, height, QColor(colours.plot))
        painter.fillRect(now_px, 0, width - now_px, height, QColor(colours.plot_ahead))
        for tick_s in self.span.ticks_s():
            painter.fillRect(round(self.span.x_px(tick_s, width)), 0, 1, height, QColor(colours.grid))
        for level in (0, *self.marks()):
            painter.fillRect(0, self.y_px(level), width, 1, QColor(colours.grid if level else colours.border))

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        colours = palette()
        now_px = self.span.x_px(0, self.width())
        if self.limit is not None:
            dashed = pen(colours.limit)
            dashed.setDashPattern([10, 6])
            painter.setPen(dashed)
            rows = [self.y_px(level) for level in self.marks()]
            painter.drawLines([QLineF(0, y, self.width(), y) for y in rows])
        if self.trusted_s:
            x = min(round(self.span.x_px(self.trusted_s, self.width())), self.width() - 1)
            painter.setPen(trust_pen())
            painter.drawLine(QLineF(x, 0, x, self.height()))
        paint_now_line(painter, now_px, self.height())
        if self.note:
            box = QRectF(now_px / 2 - 170, self.height() / 2 - 14, 340, 28)
            painter.fillRect(box, QColor(colours.panel))
            write(painter, box, self.note, colours.caution if self.limit else colours.muted, 15)


class _Gutter(QWidget):
    def __init__(self, key: str, plot: _Plot) -> None:
        super().__init__()
        self._quantity, self._plot = QUANTITIES[key], plot
        self.value = math.nan
        self.setFixedWidth(GUTTER_PX)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, plot = palette(), self._plot
        middle = self.height() / 2
        figure, ink = UNKNOWN, colours.disabled
        if math.isfinite(self.value):
            figure = f"{self.value:{'+' if plot.signed else ''}z.2f}".replace("-", "−")
            figure += self._quantity.unit if self._quantity.unit == "°" else f" {self._quantity.unit}"
            ink = colours.limit if abs(self.value) > (plot.limit or math.inf) else colours.text
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.panel))
            name = self._quantity.label.upper()
            write(painter, QRectF(12, middle - 25, 104, 18), name, colours.muted, 13, LEFT, True)
            write(
                painter, QRectF(12, middle - 7, 104, 32), figure, ink, 18 if "/" in figure else 23, LEFT, True
            )
            for level in (0, *plot.marks()):
                y = min(max(plot.y_px(level), 7), self.height() - 7)
                if level == 0 or abs(y - plot.y_px(0)) >= 11:
                    ink = colours.limit if level and plot.limit else colours.muted
                    box = QRectF(GUTTER_PX - 40, y - 8, 35, 16)
                    write(painter, box, f"{level:g}".replace("-", "−"), ink, 13, RIGHT)


class Lane(QWidget):
    def __init__(self, key: str) -> None:
        super().__init__()
        self.key = key
        self.plot = _Plot(signed=key != INCLINATION)
        self._gutter = _Gutter(key, self.plot)
        self._origin_s = 0.0
        self.setMinimumHeight(52)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self._gutter)
        row.addWidget(self.plot, 1)
        self.plot.restyle()

    def show_data(
        self,
        past: Trace | None,
        outlook: Outlook | None,
        earlier: Outlook | None,
        limit: float | None,
        span: Span,
        current: bool,
    ) -> None:
        """`current` is False when the newest measurement is too old to quote."""
        plot, key = self.plot, self.key
        time_s, values, note = _NOTHING, _NOTHING, ""
        if past is not None and len(past.time_s):
            # Small coordinates keep Qt's geometry exact after weeks of running.
            self._origin_s = float(past.time_s[-1])
            if key in past.values:
                first = max(0, int(np.searchsorted(past.time_s, self._origin_s - span.back_s)) - 1)
                time_s, values = thin(past.time_s[first:] - self._origin_s, past.values[key][first:])
            else:
                note = f"This source gives no {QUANTITIES[key].label.lower()}"
        plot.measured.setData(time_s, values, connect="finite")
        shown = np.abs(np.r_[values, self._show_outlook(outlook)])
        self._show_earlier(earlier)
        peak = float(np.max(shown, where=np.isfinite(shown), initial=0))
        needed = min(max(1.05 * peak, 1.25 * (limit or 0), 0.05), 1e6)
        plot.set_frame(span, steady_reach(plot.reach, needed), limit, note)
        self._gutter.value = float(values[-1]) if current and len(values) else math.nan
        self._gutter.update()

    def _show_outlook(self, outlook: Outlook | None) -> Array:
        """Returns the outline of the band."""
        time_s = mean = outline = _NOTHING
        if outlook is not None and self.key in outlook.bands:
            band = outlook.bands[self.key]
            time_s, mean = outlook.time_s - self._origin_s, band.mean
            outline = np.r_[band.high, band.low[::-1]]
        self.plot.forecast.setData(time_s, mean, connect="finite")
        corners = zip(np.r_[time_s, time_s[::-1]].tolist(), outline.tolist(), strict=True)
        self.plot.band.setPolygon(QPolygonF([QPointF(x, y) for x, y in corners if math.isfinite(y)]))
        return outline

    def _show_earlier(self, earlier: Outlook | None) -> None:
        time_s = mean = _NOTHING
        if earlier is not None and self.key in earlier.bands:
            happened = earlier.time_s <= self._origin_s
            time_s, mean = earlier.time_s[happened] - self._origin_s, earlier.bands[self.key].mean[happened]
        self.plot.earlier.setData(time_s, mean, connect="finite")

    def show_overlays(self, overlays: Sequence[Overlay]) -> None:
        """Call after `show_data`. Overlays have no say in the scale."""
        outlooks = {each.predictor: each.outlook for each in overlays if not each.failure}
        for predictor in outlooks.keys() - self.plot.overlays.keys():
            self.plot.add_overlay(predictor)
        for predictor, curve in self.plot.overlays.items():
            time_s = mean = _NOTHING
            if (outlook := outlooks.get(predictor)) and self.key in outlook.bands:
                time_s, mean = outlook.time_s - self._origin_s, outlook.bands[self.key].mean
            curve.setData(time_s, mean, connect="finite")

    def scroll_to(self, now_s: float) -> None:
        self.plot.sliding.setPos(self._origin_s - now_s, 0)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self.plot.restyle()
        super().changeEvent(event)
