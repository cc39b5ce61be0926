"""The operator's intent for the operations and the forecast of the session on show."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from app.console.station.operations import (
    is_withdrawn,
    on_ship,
    remove,
    shown_by,
    successor,
    with_operation,
    with_renames,
)
from app.console.station.sources import Sources
from app.sessions.replay import ReplaySession
from app.sessions.simulation import SimulatorSession, history_for
from app.storage.paths import recordings_folder
from app.storage.profiles import rename_places
from app.storage.settings import FIRST_OPERATION, SettingsFile
from app.watch.orders import Orders
from app.watch.watch import Watch
from core.engine import EngineSettings
from core.types.errors import InputError
from core.types.operation import Operation
from core.types.profile import in_flight_as
from core.types.ship import Ship, as_before, inheriting, placed_anew
from hardware.files.recording.folder import newest_first
from hardware.mqtt.message import SIMULATION


class Station(Sources):
    """The sessions, and the changes to the settings of the one on show. For the window's thread."""

    def __init__(self, watch: Watch, file: SettingsFile | None = None) -> None:
        super().__init__(watch, file)
        saved = self.choices.saved.engine.operations
        watch.orders.settings = on_ship(
            watch.orders.settings, self.choices.ship, watch.orders.originals, saved
        )
        self.view_kind = ""  # of the view in sight; empty for one that shows any kind of operation
        self._chosen = {False: "", True: ""}  # by whether the session is a repeater's
        self._beside_chosen: Sequence[Operation] = ()  # as last published with it
        # One that is only ever named on the command line is known by its recordings.
        self._has_sensor = bool(
            self.choices.saved.sensor or newest_first(recordings_folder(self.choices.recording.folder))
        )

    @property
    def chosen(self) -> str:
        """The name of the operation to show, where there are several. A repeater's pick is kept apart."""
        return self._chosen[self.session.read_only]

    def start_with_light(self, name: str) -> None:
        """Chooses an operation by its name, of the station's own or of those that it may repeat."""
        self._chosen = dict.fromkeys(self._chosen, name)

    @property
    def focus(self) -> int | None:
        """The place in the settings of the operation that the view in sight shows, if it has one."""
        return shown_by(self.session, self.view_kind, self.chosen)

    @property
    def operation(self) -> Operation | None:
        """The operation that the view in sight shows, if it has one."""
        return None if (index := self.focus) is None else self.settings.operations[index]

    def focused_settings(self) -> EngineSettings:
        """The settings with only the operation in sight, or else the first."""
        return self.settings.singly()[self.focus or 0]

    def set_ship(self, ship: Ship, renames: Mapping[str, str] | None = None) -> None:
        """Takes up the ship's description, and places the operations anew: the running and the saved.

        They, and the user's profiles, follow a place from its old name to its new one in `renames`.
        """
        choices, orders, renames = self.choices, self.watch.orders, renames or {}

        def anew(settings: EngineSettings, own: Orders) -> EngineSettings:
            return on_ship(with_renames(settings, renames), ship, own.originals)

        orders.rename_places(renames)
        orders.settings = anew(orders.settings, orders)
        if (aside := self.aside) and not self.shows_recording():
            aside.orders.rename_places(renames)
            aside.configure(anew(aside.settings, aside.orders))
        if renames and choices.saves:
            self.errands.do(partial(rename_places, renames))
        choices.set_ship(ship)
        choices.save(engine=anew(choices.saved.engine, orders))

    def shows_recording(self) -> bool:
        """Whether a recording is on show, whose places are those of the ship that made it."""
        return isinstance(self.aside, ReplaySession) and bool(self.aside.record.events.settings)

    def set_operation(self, operation: Operation) -> None:
        """Edits the operation in sight. A view that has none has nothing to edit."""
        if (index := self.focus) is not None:
            if not (self.shows_recording() and operation.place == self.settings.operations[index].place):
                operation = placed_anew(operation, self.choices.ship)
            self._place(index, operation, whole=False)

    def take_up(self, operation: Operation, original: Operation | None = None) -> None:
        """Takes a profile's operation in place of the one of its kind, or else the one in sight, if any.

        `original` is as the profile has it, if `operation` is not.
        """
        index, same_kind = self.focus, shown_by(self.session, operation.kind, self.chosen)
        if same_kind is not None and (
            index is None or self.settings.operations[index].kind != operation.kind
        ):
            index = same_kind
        elif index is None and self.settings.operations == (FIRST_OPERATION,):
            index = 0  # nobody chose it, and repeaters would go on showing it
        self.put(index, operation, original)

    def put(self, index: int | None, operation: Operation, original: Operation | None = None) -> None:
        """Like `take_up`, but at that place in the settings; or with None, beside the others."""
        for orders in (self.session.orders, self.watch.orders):
            orders.know(original or operation)
        orders, ship = self.session.orders, self.choices.ship
        if index is not None:
            old = self.settings.operations[index]
            orders.replaced = (*(each for each in orders.replaced if each.name != old.name), old)
        earlier = list(orders.replaced)
        if index is None:  # one that joins the others may be for a second deck or crane
            taken = {each.place or each.points_m for each in self.settings.operations}
            free = (each for each in earlier if (each.place or each.points_m) not in taken)
            earlier = [each for each in free if each.name == operation.name]
        if self.shows_recording() and (as_recorded := as_before(operation, earlier)) is not operation:
            operation = as_recorded
        else:
            try:
                operation = inheriting(operation, earlier, ship)
            except InputError as error:
                self.notify(f"{operation.name}: {error}")
                operation = placed_anew(operation, ship)
        if index is not None:
            operation = in_flight_as(operation, self.settings.operations[index])
        self._place(index, operation, whole=True)

    def choose_light(self, index: int) -> None:
        """Shows that operation wherever a view has a choice. A repeater remembers it."""
        self._chosen[self.session.read_only] = self.settings.operations[index].name
        if self.session.read_only:
            self.choices.set_display("light", self.chosen)

    def keep_to_chosen(self) -> None:
        """Lets a repeater follow its helideck from one built-in profile to the next."""
        operations = self.settings.operations
        if not is_withdrawn(self.session, self.chosen):
            self._beside_chosen = operations
        elif (index := successor(self.chosen, self._beside_chosen, operations)) is not None:
            self.choose_light(index)

    def remove_operation(self, index: int) -> None:
        """Takes one of several operations away, and asks first if it is running."""
        session, name = self.session, self.settings.operations[index].name or "the operation"

        def go_on() -> None:
            if session is self.session and session.settings is settings:
                if index in session.orders.running and self.aside is None:
                    self.watch.mark_operation(index, "end")
                remove(session, index, self.configure)

        settings = session.settings
        if index in session.orders.running:
            self.ask_first(f"Removing {name} ends it, and it is under way.", "Remove", go_on)
        else:
            go_on()

    def set_forecast(self, field: str, value: Any) -> None:
        """Sets one field of the EngineSettings."""
        self.configure(replace(self.settings, **{field: value}))

    def configure(self, settings: EngineSettings, whole: bool = False) -> None:
        """Puts settings in force for the session on show, and saves the change if that is the ship's."""
        session, before = self.session, self.settings
        session.configure(settings)
        if self._shows_own_limits():
            self.watch.orders.settings = settings
            self.choices.save_edit(before, settings, whole)
        ruled = any(each.rules for each in settings.operations)
        if ruled and isinstance(session, SimulatorSession) and session.reaches_s() < history_for(settings):
            self.reopen()

    def _place(self, index: int | None, operation: Operation, whole: bool) -> None:
        try:
            self.configure(with_operation(self.settings, index, operation), whole and index == 0)
        except InputError as error:
            self.notify(str(error))
        else:
            self._chosen[False] = operation.name

    def _shows_own_limits(self) -> bool:
        """Until there is a sensor, the simulator is where the operator sets the console up."""
        if self.aside is None:
            return not self.home.read_only
        return self.aside.mode == SIMULATION and not (self.watch.run or self._has_sensor)
