"""Match an export's items to families, and settle what an import would add."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from atplanner.core.i18n import _
from atplanner.stock.imports.lending_files import FATES, Movement, Reading
from atplanner.workbook.names import fold
from atplanner.workbook.tables.table import Table


@dataclass(frozen=True)
class Import:
    added: list[tuple[Movement, str]]
    """Each with its family."""
    new_families: list[str]
    fates: Counter[str]
    strangers: list[str]

    def account(self) -> str:
        parts = (
            f"{_(name)}: {self.fates[fate]}" for fate, name in FATES.items() if self.fates[fate]
        )
        text = _("Rows in the file: {rows} ({parts}). New movements: {count}.")
        return text.format(rows=self.fates.total(), parts=", ".join(parts), count=len(self.added))


def _kind_of_item(item: str) -> str:
    """Drop the number that tells one wheelchair from the next."""
    return re.sub(r"[\s#(\[-]+[A-Za-z]{0,4}-?\d+[)\]]?$", "", item).strip() or item


def _words(text: str) -> str:
    return " " + " ".join(word.removesuffix("s") for word in re.findall(r"\w+", fold(text))) + " "


class _Matcher:
    def __init__(self, stock: Table) -> None:
        self.rows, self.index = stock.rows, stock.index()
        products = {_words(row["Product"]): row.id for row in stock.rows if row["Product"]}
        self.products = dict(sorted(products.items(), key=lambda item: -len(item[0])))

    def family_of(self, item: str) -> str | None:
        """An item belongs to the family that it names, or to the longest product in its name."""
        for name in (item, _kind_of_item(item)):
            if (at := self.index.get(name)) is not None:
                return self.rows[at].id
        name = _words(item)
        return next((family for product, family in self.products.items() if product in name), None)


def settle(reading: Reading, stock: Table, keys: set[str], strangers_to: str | bool) -> Import:
    """`strangers_to` is the family for unknown items, True for new families, or False for none."""
    items = dict.fromkeys(movement.item for movement in reading.movements)
    matcher = _Matcher(stock)
    family = {item: matcher.family_of(item) for item in items}
    strangers = [item for item in items if family[item] is None]
    spellings: dict[str, str] = {}
    for item in strangers if strangers_to else ():
        name = _kind_of_item(item)
        family[item] = (
            spellings.setdefault(fold(name), name) if strangers_to is True else str(strangers_to)
        )
    fates, added = dict[int, str](), []
    for movement in reading.movements:
        found = family[movement.item]
        if movement.key in keys:
            fates.setdefault(movement.line, "known")
        elif found is None:
            fates[movement.line] = "stranger"
        else:
            fates[movement.line] = "new"
            added.append((movement, found))
    used = {name for _movement, name in added}
    new_families = [name for name in spellings.values() if name in used]
    return Import(added, new_families, Counter((fates | reading.fates).values()), strangers)
