"""The File menu."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget


class FileMenu(QMenu):
    log_chosen = Signal(Path)

    def __init__(self, window: QWidget) -> None:
        super().__init__("&File", window)
        self.addAction("&Open log…", QKeySequence("Ctrl+O"), self._choose_log)
        self.addSeparator()
        self.addAction("&Quit", QKeySequence("Ctrl+Q"), window.close)

    @Slot()
    def _choose_log(self) -> None:
        dialog = QFileDialog(self.parentWidget(), "Open a log")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self._open_chosen)
        dialog.open()

    @Slot(str)
    def _open_chosen(self, name: str) -> None:
        self.log_chosen.emit(Path(name))
