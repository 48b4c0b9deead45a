"""What can go wrong, and whose problem it is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. `sheet` and `column` are English; `where` is as the user sees it."""

    text: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    where: str = ""
    cell: tuple[str, int, int] | None = None
    """The sheet's own name, and the row and column counted from 0."""

    @property
    def message(self) -> str:
        return f"{self.where}: {self.text}" if self.where else self.text

    def as_json(self) -> dict[str, Any]:
        return {
            "sheet": self.sheet,
            "row": self.row,
            "column": self.column,
            "message": self.message,
        }


class PlannerError(Exception):
    """A failure that the user can act on. `errors` lists its causes as in the JSON output."""

    exit_status = 1

    def __init__(self, *problems: Diagnostic | str) -> None:
        self.problems = [Diagnostic(p) if isinstance(p, str) else p for p in problems]
        super().__init__("\n".join(diagnostic.message for diagnostic in self.problems))

    @property
    def errors(self) -> list[dict[str, Any]]:
        return [diagnostic.as_json() for diagnostic in self.problems]


class InputError(PlannerError):
    """The input cannot be used."""

    exit_status = 2


class NoSolutionError(PlannerError):
    """No solution exists, or none was found in time."""

    exit_status = 3


class MapError(PlannerError):
    """A map file or a server failed."""

    exit_status = 4


class MapsMissing(MapError):
    """The packages of the `maps` extra are not installed."""


class Diagnostics:
    """Collects problems, so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []

    def stop_on_errors(self) -> None:
        if self.errors:
            raise InputError(*self.errors)
