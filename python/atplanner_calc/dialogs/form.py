"""A dialog that the engine describes: labelled entries, each explained while it has the focus."""

from __future__ import annotations

import functools
from typing import Any, Callable

import unohelper

from atplanner_calc.dialogs.base import LINE, Dialog, Listener, text_height, text_width
from atplanner_calc.language import _
from atplanner_calc.libreoffice import struct

MARGIN, ROW, FIELD_HEIGHT, PREVIEW_HEIGHT = 8, 17, 13, 76
SUMMARY_HEIGHT, LIST_HEIGHT = 120, 62
MOST_IN_COLUMN = 9
_CONTROLS: dict[str, tuple[str, dict[str, Any]]] = {
    "text": ("Edit", {}),
    "file": ("FileControl", {}),
    "choice": ("ListBox", {"Dropdown": True, "LineCount": 14}),
    "combo": ("ComboBox", {"Dropdown": True, "LineCount": 14, "Autocomplete": False}),
    "list": ("ListBox", {}),
    "note": ("FixedText", {"MultiLine": True, "NoLabel": True}),
    "check": ("CheckBox", {"MultiLine": True}),
    "preview": ("Edit", {"MultiLine": True, "ReadOnly": True, "VScroll": True, "HScroll": True}),
    "summary": ("Edit", {"MultiLine": True, "ReadOnly": True, "VScroll": True}),
}
_READ_ONLY = {"preview": PREVIEW_HEIGHT, "summary": SUMMARY_HEIGHT, "note": 3 * LINE}
Form = Any
Answered = Callable[[str, "dict[str, Any]"], None]


def entry(name: str, label: str, help_: str, kind: str) -> dict[str, Any]:
    plain = {"value": "", "choices": [], "live": False, "wide": False}
    return {"name": name, "label": label, "help": help_, "kind": kind, **plain}


def form(title: str, intro: str, buttons: dict[str, str], entries: Any = ()) -> Form:
    """Describe a form as the engine does, for the questions that the Calc side asks itself."""
    plain = {"link": "", "error": "", "focus": "", "columns": 0}
    return {"title": title, "intro": intro, "buttons": buttons, "entries": entries, **plain}


def tell(frame: Any, text: str, warning: bool = False) -> None:
    """LibreOffice's own message box cuts off all but the first lines."""
    message = form("AT Planner", text, {})
    if text_height(text, 250) > SUMMARY_HEIGHT:
        message.update(intro="", entries=[{**entry("Text", "", "", "summary"), "value": text}])
    elif warning:
        message.update(intro="", error=text)
    FormDialog(frame, message, lambda _button, _values: None).run()


def _shape(form: Form) -> list[Any]:
    return [form["title"], form["intro"], form["buttons"], [e["name"] for e in form["entries"]]]


class FormDialog:
    """It stays open after a button is pressed, because the engine may answer with a complaint."""

    def __init__(self, frame: Any, form: Form, answered: Answered) -> None:
        self.dialog, self.form, self.answered = Dialog("form", frame, form["title"]), form, answered
        self.waiting = self.closing = False
        self.order = 0
        self.pressed = ""
        self.sent: dict[str, Any] = {}
        self.pending: str | None = None
        """What was pressed while the engine was answering a change: a scanner does not wait."""
        self._build()
        self.update(form)
        for first in form["entries"][:1]:
            self._select(first["name"])

    def run(self) -> None:
        self.dialog.place()
        self.dialog.window.execute()
        self.dialog.window.dispose()
        if not self.closing:
            self.closing = True
            self.answered("", {})

    def close(self) -> None:
        if not self.closing:
            self.closing = True
            self.dialog.window.endExecute()

    def fits(self, form: Form) -> bool:
        return not self.closing and _shape(form) == _shape(self.form)

    def update(self, form: Form) -> None:
        had_error, self.form, self.waiting = self.form["error"], form, True
        pending = self.pending
        for entry in form["entries"]:
            self._fill(entry)
        self.waiting, self.pending = False, None
        editable = [entry for entry in form["entries"] if entry["kind"] not in _READ_ONLY]
        if form["focus"]:
            self._control(form["focus"]).setFocus()
            self._select(form["focus"])
        if form["error"] or had_error or not self.dialog["help"].Model.Label:
            self._explain(editable[0]["help"] if editable else "")
        if pending:
            self._press(pending)

    def _select(self, name: str) -> None:
        """What is typed next replaces what the entry holds."""
        entry = next(entry for entry in self.form["entries"] if entry["name"] == name)
        if entry["kind"] in ("text", "combo") and not (entry["live"] and self.sent):
            control = self._control(name)
            control.setSelection(struct("awt.Selection", 0, len(control.getText())))

    def _control(self, name: str) -> Any:
        return self.dialog[f"entry {name}"]

    def _add(self, kind: str, name: str, box: tuple[int, int, int, int], **values: Any) -> Any:
        self.order += 1
        place = dict(zip(("PositionX", "PositionY", "Width", "Height"), box))
        return self.dialog.add(kind, name, TabIndex=self.order, **place, **values)

    def _build(self) -> None:
        form, dialog = self.form, self.dialog
        paired = [entry for entry in form["entries"] if entry["kind"] not in ("check", *_READ_ONLY)]
        is_halved = form["columns"] == 2 or len(paired) > MOST_IN_COLUMN
        rows = (len(paired) + 1) // 2 if is_halved else len(paired)
        columns = [part for part in (paired[:rows], paired[rows:]) if part]
        labels = [max(text_width(entry["label"]) for entry in part) for part in columns]
        buttons = [
            *form["buttons"].items(),
            ("cancel", _("Cancel") if form["buttons"] else _("Close")),
        ]
        sizes = [max(50, text_width(label) + 10) for _name, label in buttons]
        wide = any(e["kind"] in ("file", *_READ_ONLY) or e["wide"] for e in form["entries"])
        field = (175 if form["columns"] else 110) if is_halved else 220 if wide else 150
        for entry in (e for e in paired if e["kind"] == "choice" and e["wide"] and not is_halved):
            field = min(max(field, *(text_width(text) + 12 for text in entry["choices"])), 380)
        gaps = MARGIN * (len(columns) - 1)
        width = max(250, sum(labels) + field * len(columns) + gaps, sum(sizes) + 4 * len(sizes))
        field = (width - sum(labels) - gaps) // max(len(columns), 1)

        y = self._text("intro", form["intro"], MARGIN, width, form["intro"])
        if form["link"]:
            box = MARGIN, y - 3, width, LINE + 1
            self._add("FixedHyperlink", "link", box, Label=form["link"], URL=form["link"])
            y += LINE + 4
        x, ends = MARGIN, [y]
        for part, room in zip(columns, labels):
            ends.append(self._column(part, x, y, room, field))
            x += room + field + MARGIN
        y = max(ends)
        for entry in (entry for entry in form["entries"] if entry not in paired):
            height = _READ_ONLY.get(entry["kind"]) or text_height(entry["label"], width - 14) + 3
            self._entry(entry, (MARGIN, y, width, height))
            y += height + 3
        dialog.set("rule", PositionY=y, Width=width)
        helps = [entry["help"] for entry in form["entries"]]
        # There is always room for a complaint of three lines, where something can be typed.
        longest = max(
            [*helps, form["error"], "\n\n" if paired else ""], key=lambda t: text_height(t, width)
        )
        y = self._text("help", "", y + 7, width, longest)
        x = MARGIN + width + 4 - sum(sizes) - 4 * len(sizes)
        for (name, label), size in zip(buttons, sizes):
            first = name == buttons[0][0]
            box = x, y, size, 15
            control = self._add("Button", f"button {name}", box, Label=label, DefaultButton=first)
            control.addActionListener(Listener(functools.partial(self._press, name)))
            x += size + 4
        dialog.window.Model.Width, dialog.window.Model.Height = width + 2 * MARGIN, y + 15 + MARGIN
        paired_first = paired[:1] or [e for e in form["entries"] if e["kind"] == "check"][:1]
        start = f"entry {paired_first[0]['name']}" if paired_first else f"button {buttons[0][0]}"
        dialog[start].setFocus()

    def _column(self, entries: list[dict[str, Any]], x: int, y: int, room: int, width: int) -> int:
        for entry in entries:
            height, box = (
                LIST_HEIGHT if entry["kind"] == "list" else FIELD_HEIGHT,
                (x, y + 2, room, LINE + 1),
            )
            self._add("FixedText", f"label {entry['name']}", box, Label=entry["label"])
            self._entry(entry, (x + room, y, width, height))
            y += height + ROW - FIELD_HEIGHT
        return y

    def _text(self, name: str, text: str, y: int, width: int, longest: str) -> int:
        height = text_height(longest, width)
        self.dialog.set(name, Label=text, PositionY=y, Width=width, Height=max(height, 1))
        return y + height + (6 if height else 0)

    def _entry(self, entry: dict[str, Any], box: tuple[int, int, int, int]) -> None:
        kind, values = _CONTROLS[entry["kind"]]
        control = self._add(kind, f"entry {entry['name']}", box, **values)
        control.addFocusListener(Listener(functools.partial(self._explain, entry["help"])))
        if entry["kind"] == "check":
            control.Model.Label = entry["label"]
        if entry["kind"] == "preview":
            control.Model.FontDescriptor = struct(
                "awt.FontDescriptor", Name="Liberation Mono", Height=9
            )
        if entry["kind"] == "note":
            control.Model.FontWeight = 150.0
        if entry["live"]:
            listen = control.addTextListener if entry["kind"] == "text" else control.addItemListener
            listen(Listener(functools.partial(self._press, "changed")))

    def _explain(self, text: str) -> None:
        """A complaint stays until the next try, so that it can be read while correcting."""
        error = self.form["error"]
        self.dialog.set("help", Label=error or text)
        if error:
            self.dialog.set("help", TextColor=0x7A1610, BackgroundColor=0xFBD9D5)
        else:
            for name in ("TextColor", "BackgroundColor"):
                self.dialog["help"].Model.setPropertyToDefault(name)

    def _fill(self, entry: dict[str, Any]) -> None:
        control, value, choices = self._control(entry["name"]), entry["value"], entry["choices"]
        if entry["kind"] in ("choice", "combo", "list") and list(control.Items) != choices:
            control.removeItems(0, control.ItemCount)
            control.addItems(tuple(choices), 0)
        elif entry["name"] in self.sent and self.sent[entry["name"]] == value:
            return  # the user may have typed on
        if entry["kind"] == "list":
            control.Model.SelectedItems = tuple(at for at, c in enumerate(choices) if c == value)
        elif entry["kind"] == "check":
            control.setState(int(bool(value)))
        elif entry["kind"] == "choice":
            control.selectItemPos(choices.index(value) if value in choices else 0, True)
        elif control.getText() != value:
            control.setText(value)

    def _value(self, entry: dict[str, Any]) -> Any:
        control = self._control(entry["name"])
        if entry["kind"] == "check":
            return bool(control.State)
        text = control.SelectedItem if entry["kind"] in ("choice", "list") else control.getText()
        is_url = entry["kind"] == "file" and text.startswith("file:")
        return unohelper.fileUrlToSystemPath(text) if is_url else text

    def _press(self, button: str) -> None:
        if button == "cancel":
            self.dialog.window.endExecute()
        elif not self.waiting:
            self.waiting, self.pressed = True, button
            self.sent = {entry["name"]: self._value(entry) for entry in self.form["entries"]}
            self.answered(button, self.sent)
        elif self.pressed == "changed" and self.pending in (None, "changed"):
            self.pending = button
