"""Profiles in the console: the Operation menu, the chooser and the editor."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from app.console.station.station import Station
from app.sessions.repeater import RepeaterSession
from app.sessions.replay import ReplaySession
from app.storage.profiles import delete_profile, list_profiles, save_profile
from app.storage.settings import FIRST_OPERATION
from app.watch.orders import Orders
from core.types.errors import InputError
from core.types.operation import Operation
from core.types.profile import Profile
from widgets.common.profile_chooser import ProfileChooser
from widgets.common.top_bar import TopBar
from widgets.dialogs.profile_dialog import ProfileDialog


class ProfileMenu(QMenu):
    """Chooses, edits, saves and deletes profiles, for the session on show."""

    kind_chosen = Signal(str)

    def __init__(self, station: Station, window: QWidget, bar: TopBar, adder: ProfileChooser) -> None:
        super().__init__("&Operation", window)
        self._station, self._window, self._chooser = station, window, bar.chooser
        self._profiles: dict[str, Profile] = {}
        self._listed: list[Profile] = []
        self._problems: list[str] = []
        self.dialog: ProfileDialog | None = None
        # What it is open for; no name for a new one.
        self._edited: tuple[Orders | None, str | None] = (None, None)
        self.addAction("&Choose a profile", QKeySequence("F2"), self._chooser.showMenu)
        self.addAction("&Edit the profile…", QKeySequence("F3"), self.edit)
        bar.edit_button.clicked.connect(self.edit)
        self._chooser.chosen.connect(self.choose)
        self._chooser.presets_wanted.connect(self.edit)
        self._chooser.choices.aboutToShow.connect(self.reload)
        station.choices.ship_changed.connect(self.reload)  # a place may have a new name
        self._adder = adder
        adder.chosen.connect(self.add)
        adder.presets_wanted.connect(self.edit_another)
        self.show_list(list_profiles())

    @Slot()
    def reload(self) -> None:
        self._station.errands.do(list_profiles, self.show_list)

    def show_list(self, listed: tuple[list[Profile], list[str]]) -> None:
        """Takes up what `list_profiles` has found."""
        profiles, problems = listed
        if profiles != self._listed:
            self._listed, self._profiles = profiles, {profile.name: profile for profile in profiles}
            self._chooser.set_profiles(profiles)
            self._adder.set_profiles(profiles)
        if problems and problems != self._problems:
            more = f" (and {len(problems) - 1} more)" if problems[1:] else ""
            self._station.notify(problems[0] + more)
        self._problems = problems

    def current(self) -> Profile | None:
        """The profile that the limits on show began as, if it is known."""
        return self._profiles.get(operation.name) if (operation := self._station.operation) else None

    def know(self, profile: Profile) -> None:
        """Adds the run's profile, which may be a file outside the profiles folder."""
        self._profiles[profile.name] = profile

    def draw(self) -> None:
        session, index, operation = self._station.session, self._station.focus, self._station.operation
        unnamed = "No profile"
        if isinstance(session, RepeaterSession):
            unnamed = (
                "Limits of the publishing station" if session.showing.picture else "No station to repeat"
            )
        elif isinstance(session, ReplaySession) and session.record.events.settings:
            unnamed = "Limits of the recording"
        name = (operation.name or unnamed) if operation else "No operation"
        self._chooser.show_choice(name, index is not None and session.edited(index))

    @Slot(object)
    def choose(self, profile: Profile) -> None:
        self._station.take_up(profile.operation)
        self.kind_chosen.emit(profile.operation.kind)

    @Slot(object)
    def add(self, profile: Profile) -> None:
        """Gives the profile a light beside the others."""
        self._station.put(None, profile.operation)

    @Slot()
    def edit(self) -> None:
        self._open_dialog(self._station.operation)

    @Slot()
    def edit_another(self) -> None:
        """Opens the editor for an operation that is to run beside the others."""
        self._open_dialog(None)

    def _open_dialog(self, edited: Operation | None) -> None:
        if self.dialog is None:
            operation = edited or replace(FIRST_OPERATION, kind=self._station.view_kind or "helideck")
            current = self._profiles.get(operation.name)
            base = current or Profile("My operation", operation, operation.kind)
            saved = current in self._listed and not base.builtin
            self._edited = self._station.session.orders, edited.name if edited else None
            self.dialog = ProfileDialog(base, operation, saved, self._station.choices.ship, self._window)
            self.dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.dialog.requested.connect(self._carry_out)
            self.dialog.finished.connect(self._forget_dialog)
        self.dialog.show()  # not modal: the mark's key must still work
        self.dialog.activateWindow()

    def _use(self, operation: Operation, original: Operation) -> None:
        """For the operation that the dialog was opened on, whatever has come into sight since."""
        station, (orders, name) = self._station, self._edited
        if orders is station.session.orders:
            names = [each.name for each in station.settings.operations]
            station.put(names.index(name) if name in names else None, operation, original)
            self.kind_chosen.emit(operation.kind)
        if self.dialog:
            self.dialog.accept()

    @Slot()
    def _forget_dialog(self) -> None:
        self.dialog = None

    @Slot(str)
    def _carry_out(self, request: str) -> None:
        if (dialog := self.dialog) is None:
            return
        errands, name = self._station.errands, dialog.saved_name
        if request == "delete":
            errands.do(partial(delete_profile, name), lambda _: self._deleted(name), self._refuse)
            return
        try:
            profile = dialog.profile()
        except InputError as error:
            self._refuse(str(error))
            return
        if request == "use":
            origin = self._profiles.get(dialog.base.name)
            operation = replace(profile.operation, name=origin.name if origin else "")
            self._use(operation, origin.operation if origin else operation)
        else:
            save = partial(save_listed, profile, name if request == "save" else "")
            errands.do(save, partial(self._saved, profile), self._refuse)

    def _saved(self, profile: Profile, listed: tuple[list[Profile], list[str]]) -> None:
        self.show_list(listed)
        self._use(profile.operation, profile.operation)

    def _deleted(self, name: str) -> None:
        """The limits stay in force."""
        self.reload()
        if (operation := self._station.operation) and operation.name == name:
            self._station.set_operation(replace(operation, name=""))
        if self.dialog:
            self.dialog.accept()

    def _refuse(self, problem: str) -> None:
        (self.dialog.problem.setText if self.dialog else self._station.notify)(
            problem[:1].upper() + problem[1:]
        )


def save_listed(profile: Profile, replaces: str) -> tuple[list[Profile], list[str]]:
    """Saves a profile in place of the one named `replaces`, if any, and lists them all anew."""
    names = {each.name for each in list_profiles()[0]}
    if profile.name != replaces and profile.name in names:
        raise InputError("a profile has this name already: type another")
    save_profile(profile)
    if replaces != profile.name and replaces in names:
        delete_profile(replaces)
    return list_profiles()
