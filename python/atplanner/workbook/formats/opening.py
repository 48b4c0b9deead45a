"""Open an input: a folder of CSV files, or an .ods or .xlsx workbook."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers.expat import ExpatError

from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.workbook.formats.csv_file import read_csv
from atplanner.workbook.formats.xml_stream import Opened
from atplanner.workbook.grid import Book, Grid
from atplanner.workbook.renamed import recognise
from atplanner.workbook.tables.headers import HEADER_WITHIN_ROWS

MOST_BYTES = 1_000_000_000
"""Unpacked. A million movements take about 700 MB as .ods."""


def open_book(path: Path) -> Book:
    book = _open(path)
    recognise(book)
    return book


def _open(path: Path) -> Book:
    with _reading(path):
        if path.is_dir():
            listed = sorted(file for file in path.iterdir() if not file.name.startswith("."))
            files = {file.stem: file for file in listed if file.suffix.lower() in (".csv", ".tsv")}
            book = Book(files, lambda name: open_table(files[name]), path)
            book.are_files = True
            return book
        if not path.exists():
            raise InputError(_("There is no file or folder “{path}”.").format(path=path))
        if not zipfile.is_zipfile(path):
            text = _(
                "“{path}” is not a workbook that can be read. Give an .ods or .xlsx file without "
                "a password, or the folder that holds your CSV files."
            )
            raise InputError(text.format(path=path))
        names, load, properties = _open_archive(path)

    def guarded(name: str, most_rows: int | None = None) -> Grid:
        with _reading(path):
            return load(name, most_rows)

    return Book(
        names, guarded, path.parent, properties, lambda name: guarded(name, HEADER_WITHIN_ROWS)
    )


def open_table(path: Path) -> Grid:
    """Return a CSV file, or the first sheet of a workbook."""
    with _reading(path):
        if zipfile.is_zipfile(path):
            names, load, _properties = _open_archive(path)
            return load(names[0], None)
        _check_size(path, 8 * path.stat().st_size)
        return read_csv(path.stem, path.read_bytes())


def _open_archive(path: Path) -> Opened:
    with zipfile.ZipFile(path) as archive:
        _check_size(path, sum(member.file_size for member in archive.infolist()))
        is_ods = "content.xml" in archive.namelist()
    if is_ods:
        from atplanner.workbook.formats.ods_file import open_ods

        return open_ods(path)
    from atplanner.workbook.formats.xlsx_file import open_xlsx

    return open_xlsx(path)


def _check_size(path: Path, size: int) -> None:
    if size > MOST_BYTES:
        raise _too_large(path)


def _too_large(path: Path) -> InputError:
    text = _("“{path}” is too large to read. Copy the sheets that you need into a new file.")
    return InputError(text.format(path=path))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise _too_large(path) from None
    except OSError as error:
        text = _("“{path}” cannot be opened ({cause}). Check that it is there and may be read.")
        raise InputError(text.format(path=path, cause=error.strerror or error)) from error
    except (
        *(zipfile.BadZipFile, zlib.error, ExpatError, SyntaxError, EOFError),
        *(LookupError, ValueError, TypeError, OverflowError, RuntimeError),
    ) as error:
        text = _(
            "“{path}” is damaged or has a password. Open it in LibreOffice and save a new copy "
            "without a password."
        )
        raise InputError(text.format(path=path)) from error
