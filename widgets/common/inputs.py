"""Inputs that a stray turn of the wheel cannot change, and that never block the light."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFileDialog, QStyledItemDelegate, QWidget


class NumberBox(QDoubleSpinBox):
    """A box for a number with a unit. Emits `valueChanged` for a step or a finished edit only."""

    def __init__(
        self, name: str, low: float, high: float, step: float, decimals: int, unit: str = ""
    ) -> None:
        super().__init__()
        self._usual = (low, high, decimals)
        self.setAccessibleName(name)
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(step)
        self.setSuffix(unit if unit in ("", "°") else f" {unit}")
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)

    def show_value(self, value: float) -> None:
        """Shows a value silently, making room for one that is finer or larger than the box offers."""
        low, high, decimals = self._usual
        while decimals < 4 and abs(round(value, decimals) - value) > 1e-9:
            decimals += 1
        self.blockSignals(True)
        self.setDecimals(decimals)
        self.setRange(min(low, value), max(high, value))
        self.setValue(value)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ChoiceBox(QComboBox):
    """A drop-down list that ignores the wheel. `name` is for screen readers."""

    def __init__(self, name: str, editable: bool = False) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditable(editable)
        self.setItemDelegate(QStyledItemDelegate(self))  # the default one ignores the theme's row height
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def ask_path(
    parent: QWidget | None,
    title: str,
    start: str = "",
    mode: QFileDialog.FileMode = QFileDialog.FileMode.ExistingFile,
    kinds: str = "",
) -> QFileDialog:
    """Opens a file dialog and returns it at once; the answer comes by the dialog's signals."""
    dialog = QFileDialog(parent, title, start, kinds)
    dialog.setFileMode(mode)
    dialog.setViewMode(QFileDialog.ViewMode.List)  # columns would cut the time out of a recording's name
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog
