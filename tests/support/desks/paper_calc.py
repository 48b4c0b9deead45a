"""Calc on paper: it serves the engine's commands in this process, and calculates no formula."""

import datetime as dt
import json
import threading

from atplanner.commands import bridge
from atplanner.commands.workbooks import example_workbook, first_run_workbook, new_workbook
from atplanner.core.i18n import speaking
from atplanner.workbook.memory import Memory
from atplanner.workbook.schema import FORMAT_PROPERTY, FORMAT_VERSION, RESULT_PREFIX
from support.desks.desk import Desk

_KINDS = {"YYYY-MM-DD": "date", "HH:MM": "time", "H:MM AM/PM": "time", "0%": "percent"}
_BEYOND = 10**6


class Line:
    """One row: its values, number formats and comments, each by column."""

    def __init__(self):
        self.values, self.kinds, self.notes = {}, {}, {}


class Sheet:
    def __init__(self, page=None):
        self.lines, self.kinds = [], {}
        for row, cells in enumerate(page["rows"] if page else ()):
            self[row].values = {at: _plain(cell) for at, cell in enumerate(cells) if cell != ""}
        for style, box in page["areas"] if page else ():
            self.dress(box, page["styles"][style]["format"])

    def __getitem__(self, row):
        self.lines += [Line() for _ in range(row + 1 - len(self.lines))]
        return self.lines[row]

    def dress(self, box, format_):
        top, left, bottom, right = box
        for column in range(left, right + 1) if format_ in _KINDS else ():
            if bottom > _BEYOND:
                self.kinds[column] = _KINDS[format_]
            for row in range(top, bottom + 1) if bottom < _BEYOND else ():
                self[row].kinds[column] = _KINDS[format_]

    def put(self, row, column, value):
        self[row].values.pop(column, None)
        if value != "":
            self[row].values[column] = _plain(value)

    def rows(self):
        used = [
            (n, max([*x.values, *x.notes])) for n, x in enumerate(self.lines) if x.values or x.notes
        ]
        last, width = (max(side) + 1 for side in zip((0, 0), *used, strict=True))
        return [[self[row].values.get(at, "") for at in range(width)] for row in range(last)]

    def as_sent(self, most_rows):
        rows = self.rows()[:most_rows]
        formats = [
            (kind, (row, at, row, at))
            for row, line in enumerate(self.lines[: len(rows)])
            for at, kind in (self.kinds | line.kinds).items()
            if at in line.values
        ]
        notes = [(n, at, text) for n, x in enumerate(self.lines) for at, text in x.notes.items()]
        nothing = dict.fromkeys(("errors", "hidden", "merges", "formulas", "struck", "padded"), ())
        return {"rows": rows, "formats": formats, "notes": notes, **nothing}

    def apply(self, edit):
        for row in edit["rows"]["gone"] if edit["rows"] else ():
            self[row].values, self[row].notes = {}, {}
        for column in edit["columns"]:
            self.dress(column["box"], column["style"]["format"])
        for run in edit["runs"]:
            self.dress(run["box"], run["format"])
            for row, value in enumerate(run["values"], run["box"][0]):
                self.put(row, run["box"][1], value)
        for row, column, text in edit["notes"]:
            self[row].notes[column] = text
            self[row].notes = {at: note for at, note in self[row].notes.items() if note}
        if moves := edit["rows"]:
            moved = [self[row] for row in moves["order"]]
            self.lines[moves["top"] : moves["top"] + len(moved)] = moved


def _plain(value):
    return value if isinstance(value, str) else float(value)


class _Channel:
    """The engine's line to Calc."""

    def __init__(self, sheets, answers):
        self.sheets, self.answers, self.forms = sheets, list(answers), []
        self.halt, self.next = threading.Event(), None

    def send(self, need=None, rows=None, ask=None):
        if need is not None:
            self.next = self.sheets[need].as_sent(rows)
        else:
            self.forms.append(ask)
            answer = self.answers.pop(0) if self.answers else {"button": ""}
            self.next = {"button": next(iter(ask["buttons"])), "values": {}} | answer

    def receive(self):
        return self.next

    def announce(self, text, seconds):
        pass

    def update(self, **progress):
        pass


class PaperCalc(Desk):
    def __init__(self, kind="new", file=None, language="en"):
        """`kind` is new, first run, example or blank."""
        self.file, self.language, self.today = file, language, dt.date.today()
        with speaking(language):
            makers = {"new": new_workbook, "first run": first_run_workbook, "blank": list}
            pages = makers.get(kind, example_workbook)()
        self.sheets = {page.name: Sheet(page.as_json()) for page in pages} or {"Sheet1": Sheet()}
        self.properties = {FORMAT_PROPERTY: FORMAT_VERSION} if pages else {}
        self.properties |= Memory(tidy=True).as_properties() if pages else {}
        self.hidden = {page.name for page in pages if page.hidden}
        self.locale, self.currency = "en", ""
        self.active, self.line = next(iter(self.sheets)), 0

    def names(self):
        return list(self.sheets)

    def rows(self, sheet):
        return self.sheets[sheet].rows()

    def put(self, sheet, row, column, value):
        self.sheets[sheet].put(row, column, value)

    def insert_column(self, sheet, column):
        def shifted(cells):
            return {at + (at >= column): value for at, value in cells.items()}

        self.sheets[sheet].kinds = shifted(self.sheets[sheet].kinds)
        for line in self.sheets[sheet].lines:
            line.values, line.kinds, line.notes = map(
                shifted, (line.values, line.kinds, line.notes)
            )

    def delete_row(self, sheet, row):
        del self.sheets[sheet].lines[row]

    def sort(self, sheet, order):
        lines = self.sheets[sheet].lines
        lines[1 : len(order) + 1] = [lines[row] for row in order]

    def rename(self, old, new):
        self.sheets = {new if name == old else name: sheet for name, sheet in self.sheets.items()}

    def add_sheet(self, name):
        self.sheets[name] = Sheet()

    def comment(self, sheet, row, column, text):
        self.sheets[sheet][row].notes[column] = text

    def comments(self, sheet):
        return {(row, at): text for row, at, text in self.sheets[sheet].as_sent(None)["notes"]}

    def _results(self):
        named = {n: str(v).partition(" ")[2] for n, v in self.properties.items()}
        return {
            name.removeprefix(RESULT_PREFIX): sheet
            for name, sheet in named.items()
            if name.startswith(RESULT_PREFIX) and sheet in self.sheets
        }

    def run(self, command, *answers):
        channel = _Channel(self.sheets, answers)
        while command and not command.startswith("calc."):
            request = {
                "command": command,
                "sheets": self.names(),
                "results": self._results(),
                "emptied": [],
                "hidden": sorted(self.hidden & set(self.sheets)),
                "locale": self.locale,
                "currency": self.currency,
                "cursor": (self.active, self.line, self.line),
                "file": self.file and str(self.file),
                "readonly": False,
                "today": self.today.isoformat(),
                "epoch": (1899, 12, 30),
                "properties": dict(self.properties),
            }
            try:
                with speaking(self.language):
                    reply = json.loads(json.dumps(bridge.serve(channel, request), allow_nan=False))
            except bridge.Cancelled:
                reply = {"cancelled": True}
            if "pages" in reply:
                self._apply(reply)
            command = reply.get("then")
        reply["forms"] = channel.forms
        shown = ("failed", "cancelled", "message", "problems", "forms", "open")
        return {key: reply[key] for key in shown if reply.get(key)}

    def _apply(self, reply):
        results = self._results()
        for key in reply["removed"]:
            del self.sheets[results[key]], self.properties[RESULT_PREFIX + key]
        for page in reply["pages"]:
            self.sheets[page["name"]] = Sheet(page)
            if page["key"]:
                self.properties[RESULT_PREFIX + page["key"]] = f"seal {page['name']}"
        for name, before in reply["tabs"]["places"].items():
            order = [other for other in self.sheets if other != name]
            order.insert(order.index(before) + 1, name)
            self.sheets = {other: self.sheets[other] for other in order}
        self.hidden = self.hidden.union(reply["tabs"]["hide"]).difference(reply["tabs"]["show"])
        for edit in reply["edits"]:
            self.sheets[edit["sheet"]].apply(edit)
        if any(reply[part] for part in ("pages", "removed", "edits", "must_remember")):
            kept = {n: v for n, v in self.properties.items() if n.startswith(RESULT_PREFIX)}
            self.properties = kept | reply["properties"]
        self.active = reply["show"][0] if reply["show"] else self.active
