"""The user's own columns that the driver should see, such as a door code."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import _, language
from atplanner.routes.inputs.sheets import RouteSheets
from atplanner.workbook.grid import Cell, Padded, shown
from atplanner.workbook.names import did_you_mean, fold, squash
from atplanner.workbook.tables.table import Table

SETTING = "Also on driver sheets"
MOST_COLUMNS = 5


class OwnCell(NamedTuple):
    title: str
    text: str


def own_cells(sheets: RouteSheets, diagnostics: Diagnostics) -> dict[str, list[OwnCell]]:
    """Return each stop's filled cells in the columns that the setting names, by its ID."""
    titles = {table: _titles(table) for table in sheets.stop_tables}
    chosen = _chosen(sheets, [t for one in titles.values() for t in one.values()], diagnostics)
    found: dict[str, list[OwnCell]] = {}
    for table, own in titles.items():
        columns = [at for key in chosen for at, title in own.items() if _key(title) == key]
        for row in table.rows:
            cells = (OwnCell(own[at], _as_seen(table.grid.cell(row.line, at))) for at in columns)
            found[row.id] = [cell for cell in cells if cell.text]
    return found


def _titles(table: Table) -> dict[int, str]:
    titles = (" ".join(_as_seen(cell).split()) for cell in table.grid.rows[table.header.row])
    return {at: title for at, title in enumerate(titles) if title}


def _key(title: str) -> str:
    return squash(title) or fold(title)


def _named(typed: str, keys: Collection[str]) -> list[str]:
    """Split at commas, but not within a title such as `Floor, door`."""
    parts, named = [part.strip() for part in re.split(r"[,;\n]", typed) if part.strip()], []
    while parts:
        count = next((n for n in (4, 3, 2) if _key(", ".join(parts[:n])) in keys), 1)
        named.append(", ".join(parts[:count]))
        del parts[:count]
    return named


def _chosen(sheets: RouteSheets, titles: list[str], diagnostics: Diagnostics) -> list[str]:
    """A slip here is only a warning, because the week can be planned all the same."""
    settings, keys = sheets.settings, set(map(_key, titles))
    named = {_key(title): title for title in _named(settings[SETTING] or "", keys)}
    chosen, unknown = [k for k in named if k in keys], [k for k in named if k not in keys]
    text = _(
        "Deliveries and Pickups have no column “{title}”, so drivers will not see it. Type its "
        "title as it stands there."
    )
    texts = [
        text.format(title=formatting.shorten(named[key], 60)) + did_you_mean(named[key], titles)
        for key in unknown[: 2 * MOST_COLUMNS]
    ]
    if rest := chosen[MOST_COLUMNS:]:
        text = _(
            "A driver sheet has room for {most} of your columns, so drivers will not see: "
            "{titles}. Name fewer, and put the rest under Notes."
        )
        texts.append(text.format(most=MOST_COLUMNS, titles=formatting.some(named[k] for k in rest)))
    diagnostics.warnings += [settings.diagnostic(SETTING, text) for text in texts]
    return chosen[:MOST_COLUMNS]


def _as_seen(cell: Cell) -> str:
    if isinstance(cell, Padded):
        return cell.text
    if isinstance(cell, bool):
        return _("yes") if cell else _("no")
    has_comma = isinstance(cell, float) and language() != "en"
    return shown(cell).replace(".", ",") if has_comma else shown(cell)
