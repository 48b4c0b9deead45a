"""Versions and the log of a failed set-up, as a report without personal data."""

from __future__ import annotations

import platform
import re
from typing import Any

import uno
import unohelper
from com.sun.star.datatransfer import XTransferable

from atplanner_calc import ROOT
from atplanner_calc.language import language
from atplanner_calc.libreoffice import configuration, create, struct
from atplanner_calc.runtime import machine
from atplanner_calc.setting_up import limits, store

_TEXT = "text/plain;charset=utf-16"


def report() -> str:
    version = re.findall(r'<version value="(.*?)"', (ROOT / "description.xml").read_text("utf-8"))[
        0
    ]
    office = configuration("/org.openoffice.Setup/Product").ooSetupVersionAboutBox
    state, log = store().state(), store().log.read()
    lines = [
        f"AT Planner {version} ({store().edition}, {language()})",
        f"LibreOffice {office}, Python {platform.python_version()}",
        f"{platform.system()} {platform.release()} ({machine.platform_name()})",
        *(
            f"{name} {number}"
            for name, number in state.get("versions", {"Engine:": "not set up"}).items()
        ),
    ]
    return "\n".join([*lines, *limits(state), *[f"\nThe last set-up failed:\n{log}"] * bool(log)])


class _Text(unohelper.Base, XTransferable):
    def __init__(self, text: str) -> None:
        self.text = text

    def getTransferData(self, _flavour: Any) -> str:
        return self.text

    def getTransferDataFlavors(self) -> tuple[Any, ...]:
        return (
            struct("datatransfer.DataFlavor", MimeType=_TEXT, DataType=uno.getTypeByName("string")),
        )

    def isDataFlavorSupported(self, flavour: Any) -> bool:
        return bool(flavour.MimeType == _TEXT)


def copy(text: str) -> None:
    create("datatransfer.clipboard.SystemClipboard").setContents(_Text(text), None)
