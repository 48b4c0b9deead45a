"""A table of results, and its form as a CSV file."""

from __future__ import annotations

import csv
import datetime as dt
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from atplanner.core import formatting
from atplanner.core.units import units
from atplanner.report.styles import MONEY, TIME


@dataclass(frozen=True)
class Formula:
    """In Calc's English syntax, with `;` between arguments. Plain text is never a formula."""

    text: str


Value = str | float | dt.date | Formula | None


@dataclass(frozen=True)
class Column:
    """`format` is empty for text. A time column holds minutes after midnight."""

    title: str
    format: str = ""
    span: int = 1

    @property
    def heading(self) -> str:
        """The title, which names the currency over money."""
        sign = units().currency
        return f"{self.title} ({sign})" if sign and self.format == MONEY else self.title


@dataclass(frozen=True)
class ResultTable:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]

    def as_csv(self) -> bytes:
        rows = (
            [_plain(value, column) for value, column in zip(row, self.columns, strict=True)]
            for row in self.rows
        )
        return csv_bytes([[_inert(column.heading) for column in self.columns], *rows], "utf-8-sig")


def csv_bytes(rows: Iterable[Sequence[object]], encoding: str = "utf-8") -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(rows)
    return output.getvalue().encode(encoding)


def _plain(value: Value, column: Column) -> object:
    if isinstance(value, str):
        return _inert(value)
    if isinstance(value, float | int) and column.format == TIME:
        return formatting.clock(value)
    return f"{round(value, 9):.12g}" if isinstance(value, float) else value


def _inert(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
