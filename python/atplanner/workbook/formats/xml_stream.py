"""What the two workbook readers share: XML is parsed piece by piece, and only cells are kept."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from atplanner.workbook.grid import CellError, Grid

PIECE_BYTES = 2**20
MOST_LETTERS = 100_000
"""Of one cell. Excel holds a third of that."""
UNCALCULATED = CellError("=…")
"""A formula that no spreadsheet has calculated yet must not pass for a blank."""


class Opened(NamedTuple):
    names: list[str]
    load: Callable[[str, int | None], Grid]
    """Gives a sheet, or only so many of its rows."""
    properties: dict[str, Any]


class Finished(Exception):
    """A reader has all that it wants."""


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(PIECE_BYTES), b"")


class StreamReader:
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        """Most readers need it, but one of attributes alone does not."""

    def characters(self, text: str) -> None:
        """As for `end`."""

    def parse(self, data: Iterable[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self.characters, _refuse
        try:
            for piece in data:
                parser.Parse(piece, False)
            parser.Parse(b"", True)
        except Finished:
            pass


def _refuse(*_declaration: object) -> None:
    raise ValueError("a workbook declares no entities")
