"""The formulas of `formula` and `levels` again, for Calc. Tests hold the two to the same values."""

from __future__ import annotations

from atplanner.core.i18n import translations
from atplanner.report.freshness import quoted, sheet_prefix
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
from atplanner.stock.export.live_log import DAY_ZERO, TOTALS, LiveLog
from atplanner.stock.formula import LONGEST_REVIEW_DAYS
from atplanner.stock.levels import LEAST_DAYS
from atplanner.stock.outcome import StockOutcome
from atplanner.workbook.grid import letters

SPARE_FAMILIES = 4
HAIR = "0.000000001"


class LiveLevels:
    """Each attribute is a cell, or a column with a row for each family. "" stands for unknown."""

    def __init__(self, sheet: Workings, outcome: StockOutcome, top: int) -> None:
        self.sheet, self.outcome, self.stock = sheet, outcome, outcome.given.stock
        free = self.stock.free_line
        lines = [*self.stock.lines, *range(free, free + SPARE_FAMILIES)]
        self.line = sheet.values([line + 1 for line in lines], top)
        self._read_families()
        self._read_settings()
        self._add_demand()
        self._add_levels()
        self._add_history()
        self._add_classes()

    def column(self, text: str, *numbers: Strip | str) -> Strip:
        """Add a formula that needs these numbers."""
        known = ";".join([f'{self.id}<>""', *(f"ISNUMBER({cell})" for cell in numbers)])
        return self.sheet.formulas(f'IFERROR(IF(AND({known});{text};"");"")', self.line)

    def _cell(self, name: str) -> str:
        return live_cell(self.stock, name, self.line)

    def _number(self, name: str) -> Strip:
        return self.column(
            number(self._cell(name), {row.cell(name): row[name] for row in self.stock.rows})
        )

    def _read_families(self) -> None:
        sheet, stock = self.sheet, self.stock
        self.id = sheet.formulas(f'IFERROR(TRIM({self._cell("Family")});"")', self.line)
        self.product = self.column(f'{self._cell("Product")}&""')
        self.key = self.column(spelling(str(self.id)))
        self.current, self.lead, self.review, self.limit = map(
            self._number,
            ("Current stock", "Lead time (days)", "Time between reviews (days)", "Storage limit"),
        )
        self.on_order = self.column(f"N({self._number('On order')})")
        self.held = self.column(f"{self.current}+{self.on_order}", self.current, self.on_order)
        self.families = sheet.formula(f'TEXTJOIN("";1;{self.key.all})')
        at = stock.header.sources("Family")[-1]
        cells = stock.grid.column(at, range(len(stock.grid.rows)))
        others = sum(cell not in (None, "") for cell in cells) - len(stock.lines)
        listed = f"COUNTA({whole_column(stock.grid, at)})-{others}"
        self.unlisted = sheet.formula(f'{listed}-SUMPRODUCT(1*({self.id.all}<>""))')

    def _setting(self, name: str) -> str:
        settings = self.outcome.given.settings
        assert settings.grid
        cell = f"${letters(settings.value_column)}${settings.lines[name] + 1}"
        return sheet_prefix(settings.grid.name) + cell

    def _numeric_setting(self, name: str, default: object, shift: str = "") -> str:
        settings, cell = self.outcome.given.settings, self._setting(name)
        value = number_of(settings[name]) if shift and settings[name] else settings[name]
        typed = f"IF(ISNUMBER({cell});{cell}{shift};{number(cell, {settings.cell(name): value})})"
        return self.sheet.formula(f'IFERROR(IF(TRIM({cell})="";{default};{typed});"")')

    def _read_settings(self) -> None:
        sheet, declared = self.sheet, self.outcome.given.settings.sheet
        self.log = LiveLog(sheet, self.outcome.given, self.families)
        typed, self.a_from, self.b_from = (
            self._numeric_setting(name, declared[name].default)
            for name in ("Service level (%)", "Class A from", "Class B from")
        )
        share = sheet.formula(f"IF(ISNUMBER({typed});IF({typed}<1;{typed};{typed}/100);0)")
        valid = f"AND({share}>0.89999;{share}<0.99901)"
        self.service_level = sheet.formula(f'IF({valid};{share};"")')
        self.z = sheet.formula(f'IF({valid};NORMSINV({share});"")')
        names = quoted("".join(map(spelled, translations("history"))))
        method = self._setting("Method")
        is_named = f"ISNUMBER(FIND({spelling(method)};{names}))"
        self.wants_history = sheet.formula(f'AND({is_named};{method}<>"")')
        self.first = self._numeric_setting("From", self.log.first_day, f"-{DAY_ZERO}")
        self.last = self._numeric_setting("To", self.log.last_day, f"-{DAY_ZERO}")
        self.days = sheet.formula(
            f"IF(N({self.first})*N({self.last})>0;MAX(0;{self.last}-{self.first}+1);0)"
        )

    def _add_demand(self) -> None:
        place, days = self.column(f"FIND({self.key};{self.families})"), self.days
        self.position = self.column(self.log.known.position(str(self.key)))
        totals = (self.log.total(n, place, self.position, self.first, self.last) for n in TOTALS)
        net, squares, loans, donations, moved = (self.column(f"IF({days}>0;{t};0)") for t in totals)
        mean = self._number("Mean daily demand")
        typed = self.column(f"AND(ISNUMBER({mean});OR({days}<{LEAST_DAYS};{moved}<{HAIR}))")
        self.untrusted = self.column(f"1*AND(NOT({typed});{days}<{LEAST_DAYS};{days}>0)")
        self.mean = self.column(f"IF({typed};{mean};{net}/{days})")
        deviation = f'IF({days}>1;SQRT(MAX(0;({squares}-{net}^2/{days})/({days}-1)));"")'
        self.deviation = self.column(
            f"IF({typed};{self._number('Standard deviation')};{deviation})"
        )
        self.loans = self.column(f"IF({typed};N({self._number('Loans')});{loans})")
        self.donations = self.column(f"IF({typed};N({self._number('Donations')});{donations})")

    def _level(self, days: object) -> str:
        return f"({self.mean}*({days})+{self.z}*{self.deviation}*SQRT({days})-{HAIR})"

    def _add_levels(self) -> None:
        needed = self.mean, self.deviation, self.z, self.lead
        self.reorder = self.column(f"MAX(0;-INT(-{self._level(self.lead)}))", *needed)
        maximum = f"-INT(-{self._level(f'{self.lead}+{self.review}')})"
        self.maximum = self.column(f"MAX({self.reorder};{maximum})", self.reorder, self.review)
        waits = self.sheet.values(range(LONGEST_REVIEW_DAYS + 1)).all
        end = LONGEST_REVIEW_DAYS + 1
        too_large = f"({self._level(f'{self.lead}+{waits}')}>INT({self.limit}))"
        self.longest = self.column(
            f"{end - 1}-SUMPRODUCT(MAX({too_large}*({end}-{waits})))", self.reorder, self.limit
        )

    def _known(self, values: list[float | None]) -> str:
        """Return the formula for what the engine found for this family."""
        strip = self.sheet.values(["" if value is None else value for value in values])
        cell = f"INDEX({strip.all};{self.position})"
        return f'IF({self.position}=0;"";IF(ISNUMBER({cell});{cell};""))'

    def _add_history(self) -> None:
        families, given = self.outcome.families, self.outcome.given
        levels = [family.by_history for family in families]
        self.history_reorder, self.history_maximum, longest = (
            self.column(self._known([getattr(found, name, None) for found in levels]))
            for name in ("reorder_point", "maximum_stock", "longest_review")
        )
        longest = self.column(f"IF(ISNUMBER({longest});{longest};-1)", self.limit)
        then = {
            self.mean: [family.mean for family in families],
            self.deviation: [family.deviation for family in families],
            self.lead: given.stock.values["Lead time (days)"],
            self.review: given.stock.values["Time between reviews (days)"],
            self.limit: given.stock.values["Storage limit"],
        }
        drift = [f"ABS(N({now})-N({self._known(values)}))" for now, values in then.items()]
        drift += [
            f"ABS(N({self.service_level})-{given.service_level!r})",
            f"ABS({self.days}-{given.days})",
        ]
        self.stale = self.column(f"1*({'+'.join(drift)}>0.000001)")
        self.uses_history = use = self.column(
            f"AND({self.wants_history};ISNUMBER({self.history_reorder}))"
        )
        self.used_reorder, self.used_maximum, self.used_longest = (
            self.column(f'IF({self.untrusted};"";IF({use};{by_history};{by_formula}))')
            for by_history, by_formula in (
                (self.history_reorder, self.reorder),
                (self.history_maximum, self.maximum),
                (longest, self.longest),
            )
        )
        self.short = self.column(
            f"1*({self.held}<{self.used_reorder})", self.held, self.used_reorder
        )
        self.order = self.column(
            f"MAX(0;-INT({self.held}-{self.used_maximum}))", self.held, self.used_maximum
        )

    def _add_classes(self) -> None:
        ratio = self.column(f'IF({self.loans}>0;{self.loans}/{self.donations};"")')
        least, span = f"MIN({ratio.all})", self.sheet.formula(f"MAX({ratio.all})-MIN({ratio.all})")
        scaled = f"IF({span}>{HAIR};({ratio}-{least})/{span};0.5)"
        self.importance = self.column(f"IF(ISNUMBER({ratio});{scaled};1*({self.loans}>0))")
        reached = f"{self.importance}+{HAIR}>="
        self.rank = self.column(
            f'IF({reached}{self.a_from};"A";IF({reached}{self.b_from};"B";"C"))',
            self.a_from,
            self.b_from,
        )
