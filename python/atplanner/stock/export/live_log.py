"""Formulas that add up the log, so that the dashboard follows it without the extension.

A day's net demand needs a SUMIF for each row, which can take quadratic time. So only the latest
rows are live. Older ones, in a long log, are added up by the engine into running totals, and a
checksum says when they have changed. An entry's key is its family's number × KEY_BASE + its day.
"""

from __future__ import annotations

import numpy as np

from atplanner.core.i18n import translations
from atplanner.records.stock import RECENT_DAYS
from atplanner.report.freshness import changed, totals_changed
from atplanner.report.page import number_of
from atplanner.report.workings import (
    Strip,
    Workings,
    live_cell,
    number,
    spelled,
    spelling,
    whole_column,
)
from atplanner.stock.reading import KINDS, NET_DEMAND, StockInput
from atplanner.workbook.grid import EPOCH, Cell, shown

LIVE_ROWS, SPARE_ROWS = 3000, 1000
BLOCK_ROWS = 100
KEY_BASE = 100_000
DAY_ZERO = "DATE(1899;12;30)"
"""Days are counted from here, whatever the workbook's own first day is."""
TOTALS = ("net", "squares", "loans", "donations", "moved")
_READ = ("Date", "Family", "Movement", "Quantity")


def _between(strip: Strip, top: object, bottom: object) -> str:
    return f"INDEX({strip.all};{top}):INDEX({strip.all};{bottom})"


class LiveLog:
    def __init__(self, sheet: Workings, given: StockInput, families: str) -> None:
        """`families` is the cell that joins the spellings of all families now on Stock."""
        assert given.movements
        self.sheet, self.given, self.table = sheet, given, given.movements
        self.start = max(self.table.header.row + 1, self.table.free_line - LIVE_ROWS)
        self.known = sheet.lookup([row.id for row in given.stock.rows])
        self._add_old_rows()
        self._add_live_rows(families)

    def _add_old_rows(self) -> None:
        log, sheet, table = self.given.log, self.sheet, self.table
        old = log.line < self.start
        days, kind, quantity = log.day[old] - EPOCH.toordinal(), log.kind[old], log.quantity[old]
        keys, entry = np.unique((log.family[old] + 1) * KEY_BASE + days, return_inverse=True)
        weights = np.take(NET_DEMAND, kind), kind == 0, kind == 3, kind <= 3
        net, *others = (np.bincount(entry, weight * quantity, len(keys)) for weight in weights)
        self.old_keys = sheet.values([0, *keys.tolist()])
        self.old = {
            name: sheet.values([0, *np.cumsum(part).tolist()])
            for name, part in zip(TOTALS, (net, net**2, *others), strict=True)
        }
        self.old_days = [int(days.min()), int(days.max())] if len(days) else []
        self.old_unread = sum(table.lines[at] < self.start for at in table.faults)
        columns = [at for name in _READ for at in table.header.sources(name)]
        is_long = self.start > table.header.row + 1
        tests = list(changed(table.grid, columns, self.start)) if is_long else []
        if register := self.given.register:
            tests = [*tests, *totals_changed(register.table, ("Quantity", "Lent", "Returned"))]
        self.old_changed = sheet.formula("+".join(["0", *map(sheet.formula, tests)]))

    def _old_total(self, name: str, key: str) -> str:
        return f"LOOKUP({key};{self.old_keys.all};{self.old[name].all})"

    def _translated(self, text: str, pairs: dict[str, str | float], otherwise: str) -> str:
        if not pairs:
            return otherwise
        position = self.sheet.lookup(list(pairs)).position(spelling(text))
        values = self.sheet.values(list(pairs.values())).all
        # Dividing turns position 0, which INDEX would take for the whole column, into an error.
        return f"IFERROR(INDEX({values};ROUND(1/(1/{position});0));{otherwise})"

    def _add_live_rows(self, families: str) -> None:
        sheet, table = self.sheet, self.table
        end = table.free_line + SPARE_ROWS
        line = sheet.values(range(self.start + 1, end + 1))
        date, family, kind, quantity = (live_cell(table, name, line) for name in _READ)

        def column(text: str, when: object = "", otherwise: str = "0") -> Strip:
            guarded = f"IF({when};{text};{otherwise})" if when else text
            return sheet.formulas(f"IFERROR({guarded};{otherwise})", line)

        used = sheet.formulas(f'IFERROR(1*(TRIM({date}&{family}&{kind}&{quantity})<>"");1)', line)
        if self.given.register and table.header.has("Loan"):  # the register counts those itself
            used = sheet.formulas(f'{used}*({live_cell(table, "Loan", line)}&""="")', line)
        iso = f'IF(MID({date};5;1)="-";DATEVALUE(LEFT({date};10));0)'
        day = column(f"IF(ISNUMBER({date});INT({date});{iso})-{DAY_ZERO}", used)
        name = column(self._translated(family, self._aliases(), spelling(family)), used, '"?"')
        code = column(self._translated(kind, self._kinds(), "0"), used)
        figure = f"{number(quantity, self._quantities())}+0"
        if table.signed:
            is_signed = ";".join(f"{code}={KINDS.index(kind) + 1}" for kind in sorted(table.signed))
            figure = f"IF(OR({is_signed});ABS({figure});{figure})"
        amount = column(f'IF(TRIM({quantity})="";1;{figure})', used, "-1")
        sound = f"AND({code}>0;{day}>20000;{day}<80000;{amount}>=0;LEN({name})>2)"
        self.key = key = column(f"FIND({name};{families})*{KEY_BASE}+{day}", sound)
        net = column(f"CHOOSE({code};{';'.join(map(str, NET_DEMAND))})*{amount}", key)
        read_day = column(str(day), key, '""')
        of_the_day = self._day_total(key, net, read_day)
        if self.old_days:
            old_key = column(f"{self.known.position(str(name))}*{KEY_BASE}+{day}", net)
            up_to, before = (self._old_total("net", f"{old_key}{less}") for less in ("", "-1"))
            of_the_day += f"+2*({up_to}-{before})"
        parts = [column(f"({code}{test})*{amount}", key) for test in ("=1", "=4", "<=4")]
        self.live = dict(
            zip(TOTALS, (net, column(f"{net}*({of_the_day})", net), *parts), strict=True)
        )
        days = ";".join([read_day.all, *map(str, self.old_days)])
        self.first_day, self.last_day = sheet.formula(f"MIN({days})"), sheet.formula(f"MAX({days})")
        dates = whole_column(table.grid, table.header.sources("Date")[-1])
        beyond = f"COUNTA(INDEX({dates};{end + 1}):INDEX({dates};ROWS({dates})))"
        self.unread = sheet.formula(
            f'{self.old_unread}+SUM({used.all})-COUNTIF({key.all};">0")+{beyond}'
        )

    def _day_total(self, key: Strip, net: Strip, day: Strip) -> str:
        """Return a SUMIF over only those blocks of rows that can hold this row's day.

        The latest day up to a block and the earliest from it on both rise, whatever the log's
        order, so both can be bisected. In a log that is sorted by date, few rows remain.
        """
        sheet, count = self.sheet, day.count
        first = sheet.values(range(1, count + 1, BLOCK_ROWS))
        latest = sheet.formulas(f"IF({first}=1;0;MAX({_between(day, 1, first)}))", first)
        earliest = sheet.formulas(f"MIN({_between(day, first, count)};{KEY_BASE})", first)
        top = f"{BLOCK_ROWS}*MATCH({day}-1;{latest.all};1)-{BLOCK_ROWS - 1}"
        bottom = f"MIN({BLOCK_ROWS}*MATCH({day};{earliest.all};1);{count})"
        return f"SUMIF({_between(key, top, bottom)};{key};{_between(net, top, bottom)})"

    def _aliases(self) -> dict[str, str | float]:
        """Other ways in which the log names a family, such as by its product."""
        index, rows = self.given.stock.index(), self.given.stock.rows
        found = {
            name: index.get(name) for name in sorted(filter(None, set(self.table.values["Family"])))
        }
        pairs = {name: spelled(rows[at].id) for name, at in found.items() if at is not None}
        return {name: key for name, key in pairs.items() if key != spelled(name)}

    def _quantities(self) -> dict[Cell, float | None]:
        """Those of the live rows that are typed with words, such as `2 pcs`."""
        table = self.table
        recent = zip(
            table.cells("Quantity")[-LIVE_ROWS:], table.values["Quantity"][-LIVE_ROWS:], strict=True
        )
        return {
            c: value for c, value in recent if isinstance(c, str) and not c.lstrip("+-").isdigit()
        }

    def _kinds(self) -> dict[str, str | float]:
        table = self.table
        typed = table.cells("Movement")
        seen = {
            shown(cell): kind
            for cell, kind in set(zip(typed, table.values["Movement"], strict=True))
            if kind
        }
        names = {word: kind for kind in KINDS for word in translations(kind)} | dict(
            sorted(seen.items())
        )
        return {word: KINDS.index(kind) + 1 for word, kind in names.items()}

    def typed_lately(self) -> str:
        """Return the formula that counts recent rows of which the current stock may not know."""
        grid, columns, migrated = self.table.grid, self.table.header.columns, self.given.migrated
        if not {"Date", "In current stock"} <= columns.keys():
            return "0"
        dates, marks = (whole_column(grid, columns[n]) for n in ("Date", "In current stock"))
        first = f"{number_of(migrated) + 1 if migrated else 0}+{DAY_ZERO}"
        recent = f'{dates};">="&MAX(TODAY()-{RECENT_DAYS};{first})'
        return self.sheet.formula(f'COUNTIF({recent})-COUNTIFS({recent};{marks};"<>")')

    def total(self, name: str, place: Strip, position: Strip, first: str, last: str) -> str:
        """Return the formula for a family's total over a period.

        `place` is where its spelling is among today's families, and `position` among those known.
        """
        low, high = (f"({place}*{KEY_BASE}+{day})" for day in (first, last))
        live = f'SUMIFS({self.live[name].all};{self.key.all};">="&{low};{self.key.all};"<="&{high})'
        if not self.old_days:
            return live
        low, high = (f"{position}*{KEY_BASE}+{day}" for day in (f"{first}-1", last))
        return f"{live}+{self._old_total(name, high)}-{self._old_total(name, low)}"
