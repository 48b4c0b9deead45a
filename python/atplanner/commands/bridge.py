"""The engine's entry point for Calc: run one command of the menu."""

from __future__ import annotations

import contextlib
import gc
import os
from typing import Any

from atplanner.commands import menu, opening, tabs
from atplanner.commands.context.channel import Cancelled, Channel
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.marks import marks_for
from atplanner.core import process, units
from atplanner.core.diagnostics import MapsMissing, PlannerError
from atplanner.core.i18n import _, speaking
from atplanner.report.page import Page
from atplanner.workbook.schema import FORMAT_PROPERTY, FORMAT_VERSION


def main() -> None:
    process.use_one_blas_thread()
    gc.set_threshold(100_000)  # collecting often would slow the reading of long sheets
    with contextlib.suppress(BrokenPipeError), process.guarded_output() as outgoing:
        channel = Channel(process.private_input(), outgoing)
        try:
            request = channel.receive()
            with speaking(request["language"]):
                channel.send(reply=serve(channel, request))
        except Cancelled:
            channel.send(reply={"cancelled": True})
    os._exit(0)  # tidying up the interpreter would only take a core from Calc


def serve(channel: Channel, request: dict[str, Any]) -> dict[str, Any]:
    try:
        context = Context(channel, request, menu.find(request["command"]).title())
        local = units.of_locale(request["locale"], request["currency"])
        with units.using(local.overridden(context.book.memory.units)):
            return _run(context)
    except Cancelled:
        raise
    except Exception as error:
        if os.environ.get("ATPLANNER_DEBUG"):
            raise
        text = str(error) if isinstance(error, PlannerError) else process.our_fault(error)
        return {"failed": True, "message": text}


def _run(context: Context) -> dict[str, Any]:
    try:
        opening.prepare(context)
        menu.handler(context.command)(context)
    except Unfinished as reason:
        context.message = str(reason)
    except PlannerError as error:
        context.fail(error.problems)
        return _reply(context) | {"failed": True, "needs_maps": isinstance(error, MapsMissing)}
    return _reply(context) | _memory(context) | {"tabs": tabs.arranged(context)}


def _memory(context: Context) -> dict[str, Any]:
    memory = context.book.memory
    memory.tabs = context.book.names
    return {
        "properties": {FORMAT_PROPERTY: float(FORMAT_VERSION), **memory.as_properties()},
        "must_remember": context.must_remember and not context.is_readonly,
    }


def _placeholder() -> Page:
    page = Page("", [240])
    page.line(_("This result is gone. The sheet stays, because your formulas point at it."), "Note")
    return page


def _reply(context: Context) -> dict[str, Any]:
    return {
        "title": context.title,
        "properties": {},
        "tabs": {"places": {}, "show": [], "hide": []},
        "must_remember": False,
        "pages": context.pages,
        "edits": [edit.as_json() for edit in context.edits.values() if edit],
        "removed": context.removed,
        "placeholder": _placeholder().as_json() if context.removed else None,
        "marks": None if context.marked is None else marks_for(context.book, context.marked),
        "show": context.shown,
        "message": "\n\n".join(filter(None, [context.message, *context.remarks])),
        "problems": [{"text": p.message, "cell": p.cell} for p in context.problems],
        "open": context.opened,
        "then": context.then,
    }
