"""The ship from above and from the side, to scale, with her places."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from core.types.operation import AT_SENSOR, Point
from core.types.ship import Place, Ship
from widgets.common.drawing import LEFT, RIGHT, font, pen, write
from widgets.common.theme import palette

_MARGIN_PX = 22


class ShipPlan(QWidget):
    """The ship from above, bow to the right and starboard down. Metres are from her reference point.

    A subclass draws in `paint_under` and `paint_over`, and may frame something else in `extent_m`.
    """

    caption = "FROM ABOVE"
    _down = 1  # the sign of the second axis on the screen

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.ship, self.chosen = Ship(), ""
        self.setMinimumSize(200, 110)
        self.setAccessibleName(f"The ship {self.caption.lower()}")

    def set_ship(self, ship: Ship, chosen: str = "") -> None:
        """Shows a ship. `chosen` names the place that stands out, or is AT_SENSOR."""
        if (ship, chosen) != (self.ship, self.chosen):
            self.ship, self.chosen = ship, chosen
            self.update()

    def extent_m(self) -> QRectF:
        """What must be in sight: x is forward and y to starboard, or in the side view up."""
        extent = self._hull_m().boundingRect()
        spots = [(self.ship.sensor_m, 1.0)] + [(p.position_m, self._radius_m(p)) for p in self.ship.places]
        for position_m, radius_m in spots:
            x_m, y_m = self._seen(position_m)
            radius_m = max(radius_m, 1.0)
            extent |= QRectF(x_m - radius_m, y_m - radius_m, 2 * radius_m, 2 * radius_m)
        return extent

    def px_per_m(self) -> float:
        """The scale, which is the same both ways."""
        extent = self.extent_m()
        width_px, height_px = (max(1, side - 2 * _MARGIN_PX) for side in (self.width(), self.height()))
        return min(width_px / extent.width(), height_px / extent.height())

    def to_px(self, forward_m: float, across_m: float) -> QPointF:
        """Where a position is drawn. `across_m` is to starboard, or in the side view up."""
        centre, scale = self.extent_m().center(), self.px_per_m()
        offset = QPointF(forward_m - centre.x(), self._down * (across_m - centre.y()))
        return QRectF(self.rect()).center() + offset * scale

    def to_m(self, pixel: QPointF) -> tuple[float, float]:
        """The inverse of `to_px`."""
        centre, offset = self.extent_m().center(), (pixel - QRectF(self.rect()).center()) / self.px_per_m()
        return centre.x() + offset.x(), centre.y() + self._down * offset.y()

    def paint_under(self, painter: QPainter) -> None:
        """Draws on the hull, under the places."""

    def paint_over(self, painter: QPainter) -> None:
        """Draws over everything."""

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = palette()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(colours.plot))
            painter.setPen(pen(colours.muted, 1.5))
            painter.setBrush(QColor(colours.control))
            outline_m = self._hull_m().toFillPolygon().toList()
            painter.drawPolygon(QPolygonF([self.to_px(each.x(), each.y()) for each in outline_m]))
            self.paint_under(painter)
            origin = self.to_px(0, 0)
            painter.setPen(pen(colours.disabled, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(0, origin.y()), QPointF(self.width(), origin.y()))
            painter.drawLine(origin - QPointF(0, 12), origin + QPointF(0, 12))
            taken: list[QRectF] = []
            self._mark(painter, "Sensor", self.ship.sensor_m, self.chosen == AT_SENSOR, taken)
            for place in self.ship.places:
                self._mark(painter, place.name, place.position_m, self.chosen == place.name, taken, place)
            line = QRectF(8, 3, self.width() - 16, 16)
            write(painter, line, self.caption, colours.muted, 12, LEFT, True)
            write(painter, line, "bow →", colours.muted, 12, RIGHT)
            self.paint_over(painter)

    def _mark(
        self,
        painter: QPainter,
        name: str,
        position_m: Point,
        chosen: bool,
        taken: list[QRectF],
        place: Place | None = None,
    ) -> None:
        ink, at = palette().accent if chosen else palette().text, self.to_px(*self._seen(position_m))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if place and (radius_px := self._radius_m(place) * self.px_per_m()):
            painter.setPen(pen(ink if chosen else palette().disabled, 1, Qt.PenStyle.DotLine))
            painter.drawEllipse(at, radius_px, radius_px)
        painter.setPen(pen(ink, 2))
        if place is None:
            painter.fillRect(QRectF(at.x() - 4, at.y() - 4, 8, 8), QColor(ink))
        elif place.kind == "helideck":
            painter.drawEllipse(at, 10, 10)
            write(painter, QRectF(at.x() - 10, at.y() - 10, 20, 20), "H", ink, 13, bold=True)
        else:
            painter.drawEllipse(at, 5, 5)
        if not QRectF(self.rect()).contains(at):
            return  # its name, pulled into sight, would label another spot
        metrics = QFontMetricsF(font(13, chosen))
        name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 140)
        width_px = metrics.horizontalAdvance(name) + 4
        box = QRectF(max(0, min(at.x() - width_px / 2, self.width() - width_px)), at.y() + 10, width_px, 15)
        while any(box.intersects(other) for other in taken):
            box.translate(0, 15)
        taken.append(box)
        write(painter, box, name, ink, 13, bold=chosen)

    def _seen(self, position_m: Point) -> tuple[float, float]:
        return position_m[0], position_m[1]

    def _radius_m(self, place: Place) -> float:
        return place.reach_m if place.kind == "crane" else 0.0

    def _hull_m(self) -> QPainterPath:
        bow, side = self.ship.length_m / 2, self.ship.beam_m / 2
        path = QPainterPath(QPointF(-bow, -side))
        path.lineTo(0.5 * bow, -side)
        path.quadTo(0.88 * bow, -side, bow, 0)
        path.quadTo(0.88 * bow, side, 0.5 * bow, side)
        path.lineTo(-bow, side)
        path.closeSubpath()
        return path


class ShipSide(ShipPlan):
    """The ship from starboard, with the anemometer's height. The hull's depth is a sketch."""

    caption = "FROM STARBOARD"
    _down = -1

    def extent_m(self) -> QRectF:
        extent = super().extent_m()
        extent.setBottom(max(extent.bottom(), self.ship.anemometer_height_m or 0.0))
        return extent

    def paint_under(self, painter: QPainter) -> None:
        if height_m := self.ship.anemometer_height_m:
            y_px = self.to_px(0, height_m).y()
            painter.setPen(pen(palette().disabled, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QPointF(0, y_px), QPointF(self.width(), y_px))
            write(painter, QRectF(8, y_px, 200, 16), f"Anemometer {height_m:g} m", palette().text, 13, LEFT)

    def _seen(self, position_m: Point) -> tuple[float, float]:
        return position_m[0], position_m[2]

    def _radius_m(self, place: Place) -> float:
        return 0.0

    def _hull_m(self) -> QPainterPath:
        bow, deep = self.ship.length_m / 2, min(self.ship.beam_m / 4, self.ship.length_m / 16)
        corners = ((-1, 1), (0.5, 1), (0.6, 1.6), (1, 1.6), (0.85, -1), (-0.9, -1), (-1, 0), (-1, 1))
        path = QPainterPath()
        path.addPolygon(QPolygonF([QPointF(x * bow, y * deep) for x, y in corners]))
        return path
