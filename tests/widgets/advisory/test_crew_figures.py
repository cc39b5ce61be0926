import pytest
from PySide6.QtCore import QPoint, Qt

from core.types.offer import CrewRecord, Offer, Prospect
from core.types.operation import Operation
from core.types.profile import Profile
from core.types.ship import Ship
from core.types.snapshot import Countdown, Decision, Hold, State
from widgets.advisory.offer_bar import offer_words
from widgets.advisory.readout import UNKNOWN, read_out
from widgets.crane.view import CraneView
from widgets.dialogs.profile_dialog import ProfileDialog
from widgets.helideck.view import HelideckView

OFFER = Offer(600, Prospect(10, 0.9, 21, 14), Prospect(5, 0.9, 0, 190), Prospect(10, 0.8, 130, 7.9), None)


def read(snapshot, late_s=0.0):
    return read_out(snapshot, snapshot.decision, snapshot.operation, snapshot.time_s + late_s)


@pytest.mark.parametrize(
    ("state", "countdown", "figures"),
    [
        (State.GO, Countdown(314), ["14 s", "13 s", "12 s", "9 s"]),
        (State.GO, Countdown(319.9, True), ["20 s"] * 4),
        (State.CLOSING, Countdown(303), ["3 s", "2 s", "1 s", UNKNOWN]),
        (State.NO_GO, Countdown(301.3), ["in 2 s", "in 1 s", "in 1 s", UNKNOWN]),
        (State.GO, None, [UNKNOWN] * 4),  # as from a release-1 publisher, which sends only windows
    ],
)
def test_a_countdown_errs_against_go_and_ends_with_its_time(make_snapshot, state, countdown, figures):
    snapshot = make_snapshot(state, countdown=countdown)
    assert [read(snapshot, late_s).countdown for late_s in (0, 0.4, 1.2, 4.5)] == figures


@pytest.mark.parametrize(("window_s", "floor_s"), [(10, 13), (9.5, 12.5), (10, 30)])
def test_at_least_stands_still_between_two_forecasts(make_snapshot, window_s, floor_s):
    parts = {
        "operation": Operation(window_s=window_s, reaction_s=3),
        "countdown": Countdown(300 + floor_s, True),
    }
    shown = {read(make_snapshot(now_s=300 + tenths / 10, **parts)).countdown for tenths in range(10)}
    assert shown == {f"{floor_s} s"}


@pytest.mark.parametrize("state", [State.NO_GO, State.CLOSING])
@pytest.mark.parametrize("hold", [*Hold, None])
def test_a_chance_is_shown_only_where_it_holds_the_light(make_snapshot, state, hold):
    readout = read(make_snapshot(state, hold=hold))
    shown = hold in (Hold.CHANCE, None)
    assert ("%" in readout.chance, readout.percent is not None) == (shown, shown)
    assert ("lull" in readout.chance) == (hold is Hold.LULL)


def test_the_captions_cover_the_reaction_time_and_name_the_quietest_moments(make_snapshot):
    readout = read(make_snapshot(operation=Operation(reaction_s=3, quietest_s=20)))
    assert (readout.chance_caption, readout.reason[-4:], readout.quietest) == (
        "CHANCE FOR 13 s",
        "13 s",
        True,
    )


def test_an_offer_rounds_waits_up_and_greens_down_and_goes_with_the_data(view, make_snapshot):
    snapshot = make_snapshot(offer=OFFER)
    view.show_snapshot(snapshot, snapshot.decision, 300)
    assert view.offer.words.cells == (
        ("As set: 10 s at 90 %", "Wait 25 s, green 10 s"),
        ("With a 5 s window", "No wait, green 3 min"),
        ("At 80 % confidence", "Wait 3 min, green 7 s"),
    )
    view.show_snapshot(snapshot, Decision(302, State.NO_DATA), 302)
    assert [figure for _, figure in view.offer.words.cells] == [UNKNOWN]


def test_a_light_that_does_not_help_says_so():
    assert not offer_words(OFFER).warning
    assert "gains little" in offer_words(OFFER._replace(crews=CrewRecord(0.2, 0.3, True))).warning
    assert "no green" in offer_words(OFFER._replace(present=Prospect(10, 0.9, None, None))).warning


@pytest.mark.parametrize("kind", [CraneView, HelideckView])
@pytest.mark.parametrize(("before_s", "after_s"), [(None, 20), (45, None)])
def test_the_switch_asks_and_shows_only_what_is_in_force(qtbot, kind, before_s, after_s):
    qtbot.addWidget(view := kind())
    view.set_operation(Operation(window_s=7, quietest_s=before_s))
    view.show()
    with qtbot.waitSignal(view.operation_changed) as asked:
        qtbot.mouseClick(view.quietest, Qt.MouseButton.LeftButton, pos=QPoint(8, view.quietest.height() // 2))
    assert asked.args == [Operation(window_s=7, quietest_s=after_s)]
    assert view.quietest.isChecked() == (before_s is not None)


def test_the_profile_dialog_edits_the_reaction_time_and_the_wait(view):
    dialog = ProfileDialog(Profile("lift"), Operation(quietest_s=45), False, Ship(), view)
    dialog.limits.reaction_box.setValue(4)
    assert dialog.profile().operation == Operation(reaction_s=4, quietest_s=45, name="lift")
    dialog.quietest.click()
    assert dialog.profile().operation == Operation(reaction_s=4, name="lift")
