"""The panel's controls. They are measured and placed in dots, because its width is the user's."""

from __future__ import annotations

import contextlib
import functools
from typing import Any

import unohelper

from atplanner_calc import ROOT
from atplanner_calc.dialogs.base import Listener
from atplanner_calc.language import _
from atplanner_calc.libreoffice import assign, create, later, struct
from atplanner_calc.panel import commands
from atplanner_calc.panel.standing import Standing

MARGIN, GAP = 4, 2
_BOLD, _EVERY_SIDE, _BRAND = 150.0, 15, 0x14635A
_VERY_WIDE = 10_000
_MENU, _NEXT = "menu", "next"


class View:
    def __init__(self, frame: Any, parent: Any) -> None:
        url = unohelper.systemPathToFileUrl(str(ROOT / "dialogs" / "panel.xdl"))
        self.window = create("awt.ContainerWindowProvider").createContainerWindow(
            url, "", parent, None
        )
        self.frame, self.step = frame, ""
        self.groups: list[list[Any]] = []
        """Controls from the top down. Those of a group share a row where they fit."""
        self._shape: Any = None
        self._placed = 0, 0

    def show(self, standing: Standing) -> None:
        """The controls stay while they can, so that the keyboard's focus does too."""
        shape = standing.modules, standing.reminders, _("Next step")
        if shape != self._shape:
            self._shape = shape
            self._build(standing)
        self.step, self._placed = standing.step, (0, 0)
        self.window.getControl("status").Model.Label = standing.text
        self.window.getControl(_NEXT).Model.Label = commands.label_of(standing.step)

    def focus(self) -> None:
        self.window.getControl(_NEXT).setFocus()

    def _build(self, standing: Standing) -> None:
        for control in self.window.Controls:
            self.window.removeControl(control)
            control.dispose()
        headings = {"routes": _("Routes"), "loans": _("Loans"), "stock": _("Stock")}
        headings["locate"] = _("Sites")
        status = self._add("FixedText", "status", MultiLine=True, NoLabel=True)
        heading, step = (
            self._add("FixedLine", "step", Label=_("Next step")),
            self._button(_NEXT, ""),
        )
        _set_font(status, Weight=_BOLD)
        _set_font(step, Weight=_BOLD)
        assign(step.Model, BackgroundColor=_BRAND, TextColor=0xFFFFFF)
        reminders = [self._button(command, label) for command, label in standing.reminders.items()]
        self.groups = [[status], [heading], [step], reminders]
        for module in standing.modules:
            listed = commands.declared()["panel"][module]
            self.groups.append([self._add("FixedLine", module, Label=headings[module])])
            self.groups.append([self._button(one, commands.label_of(one)) for one in listed])
        self.groups.append([self._add("FixedLine", "more")])
        menu = self._button(_MENU, _("AT Planner menu") + " ▾")
        self.groups.append([menu, self._button("calc.guide", commands.label_of("calc.guide"))])

    def _add(self, kind: str, name: str, **values: Any) -> Any:
        control = create(f"awt.UnoControl{kind}")
        control.setModel(assign(create(f"awt.UnoControl{kind}Model"), **values))
        self.window.addControl(name, control)
        return control

    def _button(self, name: str, label: str, **values: Any) -> Any:
        control = self._add("Button", name, Label=label, Tabstop=True, **values)
        control.addActionListener(Listener(functools.partial(self._pressed, name)))
        return control

    def _pressed(self, name: str) -> None:
        command = self.step if name == _NEXT else name
        if name == _MENU:
            command = commands.choose(self.window.getControl(_MENU))
        if command:
            later(functools.partial(self._run, command))

    def _run(self, command: str) -> None:
        """The focus goes back to the sheet, or the next Enter would press the button again."""
        with contextlib.suppress(AttributeError):
            self.frame.ComponentWindow.setFocus()
        commands.run(self.frame, command)

    def arrange(self, width: int) -> int:
        """Return the height that the controls need. The sidebar asks whenever a cell is edited."""
        if width != self._placed[0]:
            self._placed = width, self._place(width)
        return self._placed[1]

    def _place(self, width: int) -> int:
        room, y = max(width - 2 * MARGIN, 1), MARGIN
        status, step = self.window.getControl("status"), self.window.getControl(_NEXT)
        line = status.calcAdjustedSize(struct("awt.Size", _VERY_WIDE, 0)).Height
        for row in (row for group in self.groups for row in _rows(group, room)):
            height = line + 10
            if row[0] == status:
                # Always room for two lines, so that the buttons do not move under the mouse.
                height = max(status.calcAdjustedSize(struct("awt.Size", room, 0)).Height, 2 * line)
            elif row[0] == step:
                height = 2 * line + 2
            elif not hasattr(row[0], "addActionListener"):
                y, height = y + GAP, line if row[0].Model.Label else line // 3
            needs = list(map(_width, row))
            x, spare = MARGIN, room - sum(needs) - GAP * (len(row) - 1)
            for at, (control, need) in enumerate(zip(row, needs), 1):
                size = need + spare // len(row) if at < len(row) else MARGIN + room - x
                control.setPosSize(x, y, size, height, _EVERY_SIDE)
                x += size + GAP
            y += height + GAP
        return y + MARGIN


def _set_font(control: Any, **values: Any) -> None:
    font = control.Peer.StyleSettings.LabelFont
    for name, value in values.items():
        setattr(font, name, value)
    control.Model.FontDescriptor = font


def _width(control: Any) -> int:
    return int(control.getMinimumSize().Width) - 4 if hasattr(control, "getMinimumSize") else 0


def _rows(group: list[Any], room: int) -> list[list[Any]]:

    rows: list[list[Any]] = []
    for control in group:
        if rows and sum(_width(one) + GAP for one in rows[-1]) + _width(control) <= room:
            rows[-1].append(control)
        else:
            rows.append([control])
    return rows
