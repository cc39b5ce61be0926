from dataclasses import replace

from app.storage.paths import ship_path
from app.storage.profiles import load_profile, save_profile
from app.storage.ship import ShipFile
from core.types.operation import AT_SENSOR, Operation
from core.types.profile import Profile
from core.types.ship import Place, Ship
from core.types.snapshot import State
from tests.app.console.driving import WIDE, saved, settle, shows, turn_green

DAVITS = Place("Port", "davit", (5, -10, 8)), Place("Starboard", "davit", (5, 10, 8))


def type_into(qtbot, field, text):
    field.selectAll()
    qtbot.keyClicks(field, text)


def test_a_new_ship_is_described_beside_the_light_and_places_the_operation(console, qtbot):
    window = console()
    window.profiles.choose(load_profile("helideck-1-a-day"))
    assert window.ship.offer.isVisible()
    window.ship.offer.set_up_button.click()
    view = window.ship.view
    type_into(qtbot, view.name, "Star")
    view.next_button.click()
    type_into(qtbot, view.sensor.position[0], "-4")
    view.hardware_button.click()
    assert window.hardware.mounting.isVisible()
    window.ship.offer.set_up_button.click()
    view.next_button.click()
    type_into(qtbot, view.anemometer, "30")
    view.next_button.click()
    view.helidecks.adders["helideck"].click()
    for box, text in zip(view.helidecks.position, ("40", "0", "18"), strict=True):
        type_into(qtbot, box, text)
    assert window.tabs.light.isVisible() and window.station.operation.unplaced
    view.save_button.click()

    operation = saved(window).engine.operation
    assert operation == window.station.operation and not window.bar.chooser.edited
    assert (operation.place, operation.point_m) == ("Helideck", (44, 0, 18))
    assert (operation.rules.anemometer_height_m, operation.rules.deck_height_m) == (30, 18)
    assert ShipFile(ship_path()).ship.name == "Star"
    assert window.tabs.currentWidget() is window.tabs.helideck and not window.ship.offer.isVisible()


def test_an_offer_that_is_turned_down_is_not_made_again(console):
    window = console()
    window.refresh()
    window.ship.offer.dismiss_button.click()
    settle(window)
    (again := console()).refresh()
    assert not (window.ship.offer.isVisible() or again.ship.offer.isVisible())


def test_a_live_sensor_gives_no_go_without_a_place(window, qtbot, udp):
    window.station.watch.orders.needs_places = True
    turn_green(qtbot, window, udp)
    bar = window.ship.place_bar
    window.station.take_up(Profile("Lift", WIDE.operation, "crane").operation)
    shows(qtbot, window, State.NO_GO, "where on board")
    assert bar.isVisible() and not bar.places.isVisible()
    bar.sensor_button.click()
    shows(qtbot, window, State.GO)
    assert not bar.isVisible() and saved(window).engine.operation.place == AT_SENSOR


def test_an_unsaved_point_outlasts_choosing_profiles(window):
    window.profiles.choose(load_profile("crane"))
    window.profiles.edit()
    window.profiles.dialog.place.point[1].setValue(25)
    window.profiles.dialog.buttons["use"].click()
    for names in (["crane"], ["boat-launch", "crane"]):
        for name in names:
            window.profiles.choose(load_profile(name))
        assert window.station.operation.point_m == (0, 25, 0)


def test_a_second_light_from_the_same_profile_does_not_take_the_first_ones_place(window):
    station, boat = window.station, load_profile("boat-launch").operation
    station.set_ship(Ship(places=DAVITS))
    station.take_up(replace(boat, place="Port"))
    station.put(0, replace(station.operation, name="Port boat"))
    station.put(None, boat)
    first, second = station.settings.operations
    assert first.place == "Port" and second.unplaced


def test_a_profile_names_a_place_and_waits_when_that_is_gone(window):
    station, bar = window.station, window.ship.place_bar
    station.watch.orders.needs_places = True
    station.set_ship(Ship(places=DAVITS))
    window.profiles.choose(load_profile("boat-launch"))
    window.profiles.edit()
    dialog = window.profiles.dialog
    dialog.place.choice.setCurrentText("Port")
    dialog.name.setText("Port boat")
    dialog.buttons["save_as"].click()
    settle(window)
    assert load_profile("Port boat").operation.place == "Port" and station.operation.point_m == (5, -10, 8)

    for name in ("Star", "Star II"):
        station.set_ship(Ship(name, places=DAVITS[1:]))
        assert station.operation.unplaced
    window.profiles.choose(load_profile("Port boat"))
    assert "no place named 'Port'" in window.notice.text() and bar.isVisible()
    bar.places.activated.emit(0)
    assert station.operation.point_m == (5, 10, 8)


def test_operations_and_profiles_follow_places_that_exchange_names(window, qtbot):
    station = window.station
    station.set_ship(Ship(places=DAVITS))
    save_profile(Profile("Boat", replace(WIDE.operation, place="Port"), "crane"))
    window.profiles.choose(load_profile("Boat"))
    window.ship.set_up()
    form = window.ship.view.cranes
    for index, name in ((0, "Spare"), (1, "Port"), (0, "Starboard")):
        form.list.activated.emit(index)
        type_into(qtbot, form.name, name)
    window.ship.view.save_button.click()
    assert saved(window).engine.operation == station.operation and not window.bar.chooser.edited
    assert (station.operation.place, station.operation.point_m) == ("Starboard", (5, -10, 8))
    assert load_profile("Boat") == window.profiles.current()
    assert load_profile("Boat").operation.place == "Starboard"


def test_a_start_places_the_saved_operations_on_the_ship_as_she_is_now(console):
    ShipFile(ship_path()).save(Ship(sensor_m=(1, 0, 0), places=DAVITS))
    stale = Operation(name="Boat", kind="crane", place="Port", point_m=(1, 1, 1))
    window = console(replace(WIDE, also=(stale,)))
    assert window.station.settings.also[0].point_m == (4, -10, 8)
