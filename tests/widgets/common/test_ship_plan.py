from PySide6.QtCore import QRectF

from core.types.ship import Place, Ship
from widgets.common.ship_plan import ShipPlan


class Stern(ShipPlan):
    def extent_m(self):
        return QRectF(-40, -10, 20, 20)


def test_a_place_that_is_out_of_sight_leaves_no_name_on_the_plan(qtbot):
    qtbot.addWidget(plan := Stern())
    plan.resize(300, 300)
    pictures = []
    for places in ((), (Place("Bow", "helideck", (36, 0, 15)),), (Place("Aft", "helideck", (-30, 0, 8)),)):
        plan.set_ship(Ship(places=places))
        pictures.append(plan.grab().toImage())
    assert pictures[0] == pictures[1] != pictures[2]
