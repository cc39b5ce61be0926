"""A lane's curves. They are drawn about once a second into a picture that slides; only the tip is redrawn."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent, QPicture, QPixmap
from PySide6.QtWidgets import QWidget

from core.types.samples import Array
from core.types.snapshot import Crest, Outlook
from widgets.chart.curves import draw_curve, polygon, thin
from widgets.chart.legend import overlay_pen, trust_pen
from widgets.chart.time_axis import Span, paint_now_line
from widgets.common.drawing import pen, write
from widgets.common.theme import palette

NOTHING = np.empty(0)
_UNSETTLED_S = 0.6  # the newest values of a rate change as more samples come
_TIP_S = 2.0  # the most that is drawn outside the picture
_MARGIN_PX = 64  # of the picture beyond the right edge


class Scale(NamedTuple):
    """A lane's axes and guides. `reach`, the top of the scale, and `limit` are in the quantity's unit."""

    span: Span = Span()
    reach: float = 1.0
    limit: float | None = None
    note: str = ""
    trusted_s: float = 0.0


class LanePlot(QWidget):
    """The scrolling curves of one quantity, measured and forecast."""

    def __init__(self, key: str, signed: bool) -> None:
        super().__init__()
        self.key, self.signed = key, signed
        self.scale = Scale()
        self.overlays: dict[str, Outlook] = {}
        self.crest: Crest | None = None
        self._outlook: Outlook | None = None
        self._earlier: Outlook | None = None
        self._time_s = self._values = NOTHING
        self._now_s = 0.0
        self._picture, self._grid = QPixmap(), QPixmap()
        self._marks = QPicture()  # what lies over the curves, recorded once
        self._outdated = False
        self._grid_for: object = None
        self._drawn_for: object = None
        self._origin_s = 0.0  # the time at the picture's now line
        self._joint = (math.inf, 0.0)  # the time and value at which the tip leaves the picture
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_measured(self, time_s: Array, values: Array) -> None:
        self._time_s, self._values = time_s, values
        joint_s, value = self._joint
        index = int(time_s.searchsorted(joint_s))
        continues = index < len(time_s) and time_s[index] == joint_s and time_s[-1] < joint_s + _TIP_S
        if continues and (values[index] == value or (math.isnan(value) and math.isnan(values[index]))):
            left, wide = self._x_px(joint_s - self._now_s), _TIP_S * self._px_per_s()
            self.update(math.floor(left) - 4, 0, math.ceil(wide) + 8, self.height())
        elif len(time_s) or joint_s < math.inf:
            self._redraw()

    def show_forecasts(
        self, outlook: Outlook | None, earlier: Outlook | None, overlays: dict[str, Outlook]
    ) -> None:
        """A forecast comes and goes at once; one that only replaces another waits for `renew`."""
        old, new = (
            (self._outlook, self._earlier, *self.overlays.values()),
            (outlook, earlier, *overlays.values()),
        )
        if overlays.keys() != self.overlays.keys() or (outlook is None) != (self._outlook is None):
            self._redraw()
        elif any(one is not other for one, other in zip(old, new, strict=True)):
            self._outdated = True
        self._outlook, self._earlier, self.overlays = outlook, earlier, overlays

    def renew(self) -> bool:
        """True if there was a newer forecast to draw."""
        outdated = self._outdated
        if outdated:
            self._redraw()
        return outdated

    def set_scale(self, scale: Scale) -> None:
        before, self.scale = self.scale, scale
        if (scale.span, scale.reach) != (before.span, before.reach):
            self._redraw()
        elif scale != before:
            self.update()

    def mark_crest(self, crest: Crest | None) -> None:
        if crest != self.crest:
            self.crest = crest
            self.update()

    def scroll_to(self, now_s: float) -> None:
        moved = self._pixel(now_s) != self._pixel(self._now_s)
        self._now_s = now_s
        if moved:
            self.update()

    def marks(self) -> tuple[float, ...]:
        """The levels worth a line and a figure: the limit, or without one a round part of the scale."""
        level = self.scale.limit or float(f"{self.scale.reach * 0.62:.1g}")
        return (level, -level) if self.signed else (level,)

    def y_px(self, value: float) -> int:
        return round((self.scale.reach - value) * self._px_per_unit())

    def _px_per_unit(self) -> float:
        return self.height() / (self.scale.reach * (2 if self.signed else 1.1))

    def _x_px(self, offset_s: float) -> float:
        return self.scale.span.x_px(offset_s, self.width())

    def _px_per_s(self) -> float:
        return self.width() / sum(self.scale.span)

    def _pixel(self, time_s: float) -> int:
        """Counted in the screen's own pixels from time zero, so that a new picture fits the old exactly."""
        return round(time_s * self._px_per_s() * self.devicePixelRatioF())

    def _points(self, time_s: Array, values: Array) -> tuple[Array, Array]:
        x_px = (time_s - self._origin_s + self.scale.span.back_s) * self._px_per_s()
        return x_px, (self.scale.reach - values) * self._px_per_unit()

    def _redraw(self) -> None:
        self._drawn_for, self._outdated = None, False
        self.update()

    def hideEvent(self, event: QHideEvent) -> None:
        """The pictures of a view take 10 MB or more."""
        self._picture, self._grid = QPixmap(), QPixmap()
        self._drawn_for = self._grid_for = None

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if (wanted := (self.size(), ratio, palette())) != self._drawn_for:
            self._drawn_for = wanted
            self._draw_picture(ratio)
        if (wanted, self.scale) != self._grid_for:
            self._grid_for, self._grid = (wanted, self.scale), QPixmap(self.size() * ratio)
            self._grid.setDevicePixelRatio(ratio)
            with QPainter(self._grid) as painter:
                self._paint_grid(painter)
            self._marks = QPicture()
            with QPainter(self._marks) as painter:
                self._paint_marks(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._grid)
            painter.save()
            painter.translate((self._pixel(self._origin_s) - self._pixel(self._now_s)) / ratio, 0)
            painter.drawPixmap(0, 0, self._picture)
            first = int(self._time_s.searchsorted(self._joint[0]))
            tip = self._points(self._time_s[first:], self._values[first:])
            draw_curve(painter, *tip, pen(palette().measured, 2))
            if self.crest:
                self._paint_crest(painter, self.crest)
            painter.restore()
            self._marks.play(painter)

    def _draw_picture(self, ratio: float) -> None:
        colours, key, time_s = palette(), self.key, self._time_s
        size = (self.size() + QRect(0, 0, _MARGIN_PX, 0).size()) * ratio
        if self._picture.size() != size:
            self._picture = QPixmap(size)
        self._picture.setDevicePixelRatio(ratio)
        self._picture.fill(Qt.GlobalColor.transparent)
        newest_s = float(time_s[-1]) if len(time_s) else self._now_s
        self._origin_s = self._pixel(newest_s) / (self._px_per_s() * ratio)
        end = max(int(np.searchsorted(time_s, newest_s - _UNSETTLED_S)), min(len(time_s), 1))
        self._joint = (float(time_s[end - 1]), float(self._values[end - 1])) if end else (math.inf, 0.0)
        outlook, earlier = self._outlook, self._earlier
        band = outlook.bands.get(key) if outlook else None
        with QPainter(self._picture) as painter:
            if outlook and band:
                around_s = np.r_[outlook.time_s, outlook.time_s[::-1]]
                x_px, y_px = self._points(around_s, np.r_[band.high, band.low[::-1]])
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours.band))
                painter.drawPolygon(polygon(x_px[np.isfinite(y_px)], y_px[np.isfinite(y_px)]))
                draw_curve(painter, x_px, y_px, pen(colours.band))
            for predictor, other in self.overlays.items():
                if key in other.bands:
                    points = self._points(other.time_s, other.bands[key].mean)
                    draw_curve(painter, *points, overlay_pen(predictor))
            measured = thin(time_s[:end], self._values[:end], max(500, self.width()))
            draw_curve(painter, *self._points(*measured), pen(colours.measured, 2))
            if outlook and band:
                draw_curve(painter, *self._points(outlook.time_s, band.mean), pen(colours.forecast, 2))
            if earlier and key in earlier.bands:
                happened = earlier.time_s <= newest_s
                points = self._points(earlier.time_s[happened], earlier.bands[key].mean[happened])
                draw_curve(painter, *points, pen(colours.earlier, 2, Qt.PenStyle.DotLine))

    def _paint_grid(self, painter: QPainter) -> None:
        colours, width, height = palette(), self.width(), self.height()
        now_px, grid = round(self._x_px(0)), QColor(colours.grid)
        painter.fillRect(0, 0, now_px, height, QColor(colours.plot))
        painter.fillRect(now_px, 0, width - now_px, height, QColor(colours.plot_ahead))
        for tick_s in self.scale.span.ticks_s():
            painter.fillRect(round(self._x_px(tick_s)), 0, 1, height, grid)
        for level in (0, *self.marks()):
            painter.fillRect(0, self.y_px(level), width, 1, grid if level else QColor(colours.border))

    def _paint_crest(self, painter: QPainter, crest: Crest) -> None:
        """A dot on a bar that spans the interval of its time."""
        x, first, last = (self._x_px(time_s - self._origin_s) for time_s in crest[:3])
        y, ink = self.y_px(crest.height_m), palette().text
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(ink, 2))
        painter.setBrush(QColor(ink))
        painter.drawLines([QLineF(first, y, last, y), *(QLineF(e, y - 6, e, y + 6) for e in (first, last))])
        painter.drawEllipse(QPointF(x, y), 3.5, 3.5)
        top = y - 26 if y >= 26 else max(y, 0) + 8  # below it, where there is no room above
        write(painter, QRectF(x - 30, top, 60, 18), "crest", ink, 13, bold=True)

    def _paint_marks(self, painter: QPainter) -> None:
        colours, scale, width, height = palette(), self.scale, self.width(), self.height()
        now_px = self._x_px(0)
        if scale.limit is not None:
            dashed = pen(colours.limit)
            dashed.setDashPattern([10, 6])
            painter.setPen(dashed)
            painter.drawLines([QLineF(0, y, width, y) for y in map(self.y_px, self.marks())])
        if scale.trusted_s:
            x = min(round(self._x_px(scale.trusted_s)), width - 1)
            painter.setPen(trust_pen())
            painter.drawLine(QLineF(x, 0, x, height))
        paint_now_line(painter, now_px, height)
        if scale.note:
            box = QRectF(max(0, now_px / 2 - 170), height / 2 - 14, 340, 28)
            painter.fillRect(box, QColor(colours.panel))
            write(painter, box, scale.note, colours.caution if scale.limit else colours.muted, 15)
