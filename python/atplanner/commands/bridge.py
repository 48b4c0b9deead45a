"""The engine's entry point for Calc: run one command of the menu."""

from __future__ import annotations

import contextlib
import os
from typing import Any

from atplanner.commands import menu, opening
from atplanner.commands.context.channel import Cancelled, Line
from atplanner.commands.context.context import Office, Unfinished
from atplanner.commands.context.marks import marks_for
from atplanner.core import process
from atplanner.core.diagnostics import MapsMissing, PlannerError
from atplanner.core.i18n import _, speaking
from atplanner.report.page import Page
from atplanner.workbook.schema import FORMAT_PROPERTY, FORMAT_VERSION


def main() -> None:
    process.use_one_blas_thread()
    with contextlib.suppress(BrokenPipeError), process.guarded_output() as outgoing:
        line = Line(process.private_input(), outgoing)
        try:
            request = line.receive()
            with speaking(request["language"]):
                line.send(reply=serve(line, request))
        except Cancelled:
            line.send(reply={"cancelled": True})
    os._exit(0)  # tidying up the interpreter would only take a core from Calc


def serve(line: Line, request: dict[str, Any]) -> dict[str, Any]:
    try:
        office = Office(line, request, menu.find(request["command"]).title())
        try:
            opening.prepare(office)
            menu.handler(request["command"])(office)
        except Unfinished as reason:
            office.message = str(reason)
        except PlannerError as error:
            office.fail(error.problems)
            return _reply(office) | {"failed": True, "needs_maps": isinstance(error, MapsMissing)}
        return _reply(office) | _memory(office)
    except Cancelled:
        raise
    except Exception as error:
        if os.environ.get("ATPLANNER_DEBUG"):
            raise
        text = str(error) if isinstance(error, PlannerError) else process.our_fault(error)
        return {"failed": True, "message": text}


def _memory(office: Office) -> dict[str, Any]:
    memory = office.book.memory
    memory.tabs = office.book.names
    return {
        "properties": {FORMAT_PROPERTY: float(FORMAT_VERSION), **memory.as_properties()},
        "must_remember": office.must_remember and not office.is_readonly,
    }


def _placeholder() -> Page:
    page = Page("", [240])
    page.line(_("This result is gone. The sheet stays, because your formulas point at it."), "Note")
    return page


def _reply(office: Office) -> dict[str, Any]:
    return {
        "title": office.title,
        "properties": {},
        "must_remember": False,
        "pages": office.pages,
        "edits": [edit.as_json() for edit in office.edits.values() if edit],
        "removed": office.removed,
        "placeholder": _placeholder().as_json() if office.removed else None,
        "marks": None if office.marked is None else marks_for(office.book, office.marked),
        "show": office.shown,
        "message": "\n\n".join(filter(None, [office.message, *office.remarks])),
        "problems": [{"text": p.message, "cell": p.cell} for p in office.problems],
        "open": office.opened,
        "then": office.then,
    }
