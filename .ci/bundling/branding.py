"""Icons, the desktop entry and the Windows version resource."""

import re
import struct
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ICO_SIZES = (16, 24, 32, 48, 64, 256)


def png(svg: Path, size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(svg)).render(painter)
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())


def ico(svg: Path) -> bytes:
    """Qt's own writer stores only one size."""
    images = [png(svg, size) for size in ICO_SIZES]
    head, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, image in zip(ICO_SIZES, images, strict=True):
        head += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    return head + b"".join(images)


def desktop_entry(version: str) -> str:
    return f"""\
[Desktop Entry]
Type=Application
Name=Deckcast
Comment=Ship motion forecasts and a go/no-go light. Advisory only.
Exec=/opt/deckcast/deckcast
Icon=/opt/deckcast/deckcast.png
Terminal=false
Categories=Science;
StartupWMClass=deckcast
X-Deckcast-Version={version}
"""


def version_resource(version: str, name: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info  # needs pefile, which only Windows installs

    numbers = (*map(int, re.findall(r"\d+", version)[:3]), 0, 0, 0)[:4]
    fields = {
        "ProductName": "Deckcast",
        "FileDescription": "Deckcast",
        "ProductVersion": version,
        "FileVersion": version,
        "InternalName": name,
        "OriginalFilename": f"{name}.exe",
    }
    english_unicode = info.StringTable("040904B0", [info.StringStruct(*item) for item in fields.items()])
    translation = info.VarStruct("Translation", [0x0409, 0x04B0])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [info.StringFileInfo([english_unicode]), info.VarFileInfo([translation])],
    )
