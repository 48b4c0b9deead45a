"""Drive a LibreOffice with a profile of its own. Runs on a Python that can import uno."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import subprocess
import tempfile
import time
import uuid
from pathlib import Path
from typing import Any, Iterator, Sequence

import uno
import unohelper
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.frame import XDispatchResultListener
from com.sun.star.lang import DisposedException, IndexOutOfBoundsException
from com.sun.star.util import URL

from buildtools.environment import EXTENSION
from buildtools.libreoffice import program_folder
from buildtools.screen import Screen

_DOCUMENT, _MENU_BAR = 84, 35
"""From com.sun.star.accessibility.AccessibleRole."""
_QUIET = {
    "/org.openoffice.Office.Common/Misc": {"ShowTipOfTheDay": "false", "FirstRun": "false"},
    "/org.openoffice.Setup/Product": {"ooSetupLastVersion": "99.0"},
    # English with km, euros, A4 and 24 hours, whatever the machine's locale.
    "/org.openoffice.Setup/L10N": {"ooSetupSystemLocale": "en-IE"},
    "/org.openoffice.Office.Recovery/RecoveryInfo": {"Enabled": "false"},
}
_MODE = "/org.openoffice.Office.UI.ToolbarMode"
TABBED = {
    _MODE: {"ActiveCalc": "notebookbar.ui"},
    f"{_MODE}/Applications/{_MODE[1:]}:Application['Calc']": {"Active": "notebookbar.ui"},
}
"""The settings of the Tabbed interface, which hides an extension's menu and toolbar."""


def properties(**values: Any) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Profile:
    def __init__(self, folder: Path, settings: dict[str, dict[str, str]] | None = None) -> None:
        self.folder, self.programs = folder, program_folder() or Path()
        (folder / "user").mkdir(parents=True, exist_ok=True)
        items = "".join(
            f'<item oor:path="{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
            for path, values in {**_QUIET, **(settings or {})}.items()
            for name, value in values.items()
        )
        registry = f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
        (folder / "user" / "registrymodifications.xcu").write_text(registry, "utf-8")

    def command(self, program: str, *arguments: str) -> list[str]:
        url = self.folder.as_uri()
        private = [f"-env:UserInstallation={url}", f"-env:UNO_SHARED_PACKAGES={url}/shared"]
        private.append(f"-env:UNO_SHARED_PACKAGES_CACHE={url}/shared/cache")
        return [str(self.programs / program), *arguments, *private]

    def install(self, extension: Path) -> None:
        # As root, unopkg accepts only --shared. The shared folder is inside this profile too.
        shared = ["--shared"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = self.command("unopkg", "add", "--force", "--suppress-license", *shared)
        subprocess.run([*command, str(extension)], check=True, env=_environment({}))


def _environment(variables: dict[str, str]) -> dict[str, str]:
    """LibreOffice's Python finds its library through the first python3 on PATH."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    path = os.pathsep.join(["/usr/bin", os.environ.get("PATH", "")])
    return {**inherited, "PATH": path, **variables}


class _Outcome(unohelper.Base, XDispatchResultListener):
    def __init__(self) -> None:
        self.results: queue.SimpleQueue[str] = queue.SimpleQueue()

    def dispatchFinished(self, event: Any) -> None:
        self.results.put(event.Result)

    def disposing(self, _event: Any) -> None:
        pass

    def wait(self, seconds: float = 120) -> Any:
        return json.loads(self.results.get(timeout=seconds))


class Office:
    def __init__(self, profile: Profile, headless: bool, **variables: str) -> None:
        link = f"pipe,name=atplanner{uuid.uuid4().hex};urp;"
        flags = ["--nologo", "--norestore", "--nodefault", f"--accept={link}"]
        command = profile.command("soffice", *flags, *(["--headless"] if headless else []))
        self.process = subprocess.Popen(command, env=_environment(variables))
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline = time.monotonic() + 120
        while not hasattr(self, "context"):
            try:
                self.context = resolver.resolve(f"uno:{link}StarOffice.ComponentContext")
            except NoConnectException:
                if self.process.poll() is not None or time.monotonic() > deadline:
                    self.process.terminate()
                    raise RuntimeError("LibreOffice did not start") from None
                time.sleep(0.1)
        self.desktop = self.create("frame.Desktop")

    def create(self, service: str) -> Any:
        manager = self.context.ServiceManager
        return manager.createInstanceWithContext(f"com.sun.star.{service}", self.context)

    def open(self, path: Path | None = None, **options: Any) -> Any:
        url = path.as_uri() if path else "private:factory/scalc"
        options["OnMainThread"] = True  # GTK can deadlock on a window made by another thread
        return self.desktop.loadComponentFromURL(url, "_blank", 0, properties(**options))

    def start(self, document: Any, command: str, answers: Sequence[Any] | None = ()) -> _Outcome:
        """Start a command of the menu. With None for `answers`, its dialogs open."""
        url = URL(Complete=f"org.atplanner:{command}", Protocol="org.atplanner:", Path=command)
        handler = document.CurrentController.Frame.queryDispatch(url, "_self", 0)
        outcome = _Outcome()
        arguments = () if answers is None else properties(Answers=json.dumps(list(answers)))
        handler.dispatchWithNotification(url, arguments, outcome)
        return outcome

    def run(self, document: Any, command: str, *answers: Any) -> Any:
        return self.start(document, command, answers).wait()

    def create_workbook(self, command: str = "calc.example") -> Any:
        blank = self.open()
        blank.setModified(True)  # so that LibreOffice does not reuse its window
        before = {document.RuntimeUID for document in self.desktop.Components}
        self.run(blank, command)
        made = next(d for d in self.desktop.Components if d.RuntimeUID not in before)
        blank.close(True)
        return made

    def _controls(self, window: Any) -> Iterator[Any]:
        """Walk the accessibility tree, but not into the sheets, whose cells are countless."""
        if window and not hasattr(window, "getAccessibleContext"):  # since LibreOffice 26
            window = window.getProperty("XAccessible")
        context = window.getAccessibleContext() if window else None
        if context and context.getAccessibleRole() not in (_DOCUMENT, _MENU_BAR):
            yield context
            for index in range(min(context.getAccessibleChildCount(), 100)):
                yield from self._controls(context.getAccessibleChild(index))

    def _texts(self, window: Any) -> list[str]:
        """A window that is being closed or rebuilt has none for the moment."""
        try:
            return [control.getAccessibleName() for control in self._controls(window)]
        except (DisposedException, IndexOutOfBoundsException):
            return []

    def dialog_texts(self) -> list[str]:
        return self._texts(self.create("awt.Toolkit").getActiveTopWindow())

    def panel(self) -> list[str]:
        """Return the texts of the one side panel that is open, from the top down."""
        toolkit = self.create("awt.Toolkit")
        windows: list[Any] = []
        with contextlib.suppress(IndexOutOfBoundsException):  # one may close meanwhile
            windows += map(toolkit.getTopWindow, range(toolkit.TopWindowCount))
        for window in windows:
            texts = list(filter(None, self._texts(window)))
            if "Next step" in texts and "AT Planner menu ▾" in texts:
                return texts[texts.index("Next step") - 1 :]
        return []

    def locate(self, document: Any, label: str) -> tuple[int, int]:
        """Return where a button is on the screen: in a document's window, or else in the dialog."""
        dialog = self.create("awt.Toolkit").getActiveTopWindow()
        window = document.CurrentController.Frame.ContainerWindow if document else dialog
        control = next(c for c in self._controls(window) if c.getAccessibleName() == label)
        corner, size = control.getLocationOnScreen(), control.getSize()
        return corner.X + size.Width // 2, corner.Y + size.Height // 2

    def close_documents(self) -> None:
        for document in list(self.desktop.Components):
            document.close(True)

    def close(self) -> None:
        with contextlib.suppress(Exception):  # the bridge breaks as LibreOffice ends
            self.close_documents()  # or it would wait to be told not to save them
            self.desktop.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.terminate()


@contextlib.contextmanager
def on_a_screen(
    size: str = "1366x768", settings: Any = None, **variables: str
) -> Iterator[tuple[Office, Screen]]:
    """Start a LibreOffice with the built extension, on a display and in a profile of its own."""
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Screen(size)) as screen:
        profile = Profile(Path(folder), settings)
        variables = {"ATPLANNER_HOME": folder, **screen.variables, **variables}
        profile.install(EXTENSION)
        with contextlib.closing(Office(profile, headless=False, **variables)) as office:
            yield office, screen


def save(document: Any, path: Path) -> None:
    kind = {".ods": "calc8", ".pdf": "calc_pdf_Export", ".xlsx": "Calc MS Excel 2007 XML"}
    document.storeToURL(path.as_uri(), properties(FilterName=kind[path.suffix]))
