"""The columns whose titles are not ours: read those that leave no doubt, and name the likely."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Mapping

from atplanner.core.i18n import translations
from atplanner.workbook.grid import Cell, Grid, shown
from atplanner.workbook.names import fold, squash
from atplanner.workbook.parsing.clocks import read_hours
from atplanner.workbook.parsing.coordinates import read_pair
from atplanner.workbook.parsing.days import WEEK
from atplanner.workbook.parsing.numerals import LONGEST, Unreadable
from atplanner.workbook.parsing.spellings import choice_in, is_total
from atplanner.workbook.parsing.values import NUMERIC, Habits, read_value
from atplanner.workbook.parsing.visits import Calendar, read_visit
from atplanner.workbook.schema import Field, Sheet
from atplanner.workbook.tables.headers import (
    LONGEST_TITLE,
    Header,
    Meaning,
    is_measured,
    resolve,
    units_of,
    vocabulary,
    words_of,
)

ROWS_SAMPLED, MOST_COLUMNS = 200, 100
_NUMBER = r"n|no|nr|num|number|numero|nro|(?:house|street|door|building)(?:no|nr|num|number)|portal"
_LINES = (
    r"(?:address|direccion|adreca)(?:line|linea|linia)?2",
    r"(?:address|direccion|adreca)(?:line|linea|linia)?3",
    r"postcode|postalcode|zip|zipcode|cp|cpostal|codigopostal|codpostal|codipostal|plz",
    r"town|city|towncity|citytown|townorcity|posttown|village|locality|municipality|ciudad"
    r"|poblacion|localidad|municipio|pueblo|ciutat|poblacio|localitat|municipi|poble",
)
_OTHER_MATTERS = (
    *("call", "refer", "birth", "receiv", "creat", "clean", "closed", "paid", "last", "llamada"),
    *("deriva", "nacim", "limpieza", "cerrado", "trucada", "naixe", "neteja", "tancat", "ultim"),
)
"""A title with such a word is about something else, whatever its cells look like."""
_TELLING = ("days", "time", "choice")
"""One such cell that ours lacks is enough to send a van at the wrong time."""
_SERVICE_WORDS = {
    "Offers": "offers?|offered|offering|provides|ofrece|ofereix|oferta",
    "Demand": "demand|demanda",
}


def settle(header: Header, grid: Grid, sheet: Sheet, answers: Mapping[str, str]) -> None:
    """Complete a header from what its other columns hold. `answers` are the user's, by title."""
    lines = range(header.row + 1, min(len(grid.rows), header.row + 1 + ROWS_SAMPLED))
    titles = {at: shown(grid.cell(header.row, at)) for at in sorted(header.strangers)}
    if header.has("Address"):
        header.address.extend(_address_parts(header, grid, titles, lines))
    had = set(header.names)
    for at, title in list(titles.items())[:MOST_COLUMNS]:
        answer = answers.get(squash(title))
        if answer == "" or at in header.address or len(title) > LONGEST_TITLE:
            continue
        filled = [line for line in lines if shown(grid.cell(line, at))]
        cells = list(dict.fromkeys(grid.column(at, filled)))
        if answer and any(f.name == answer.partition(": ")[0] for f in sheet.fields):
            _take(header, sheet, _meaning(sheet, at, title, answer))
        elif service := _service(sheet, title, cells):
            has_kin = service.startswith("Demand") and any(n.startswith("Demand") for n in had)
            if not has_kin:
                _take(header, sheet, Meaning(at, service))
            elif "Demand" not in had and not header.has(service):
                header.guesses.append(Meaning(at, service))
        elif _holds_positions(sheet, title, cells):
            header.spares.setdefault("Latitude", Meaning(at, "Latitude"))
        elif name := _likely(header, sheet, title, cells):
            ours = header.sources(name)
            unsaid = [n for n in filled if not any(shown(grid.cell(n, c)) for c in ours)]
            is_axis = sheet[name].type in ("latitude", "longitude") and not ours
            if is_axis and name[:3].lower() in fold(title) and _is_readable(sheet[name], cells):
                header.spares[name] = Meaning(at, name)
            elif not ours or len(unsaid) > (
                len(filled) / 2 if sheet[name].type not in _TELLING else 0
            ):
                header.guesses.append(_meaning(sheet, at, title, name))


def _take(header: Header, sheet: Sheet, meaning: Meaning) -> None:
    """Only a column that must be there, in our unit, becomes ours to write."""
    declared = sheet[meaning.name]
    is_ours = (declared.required or declared.per_service) and meaning.unit == 1
    if is_ours and not header.has(meaning.name):
        header.columns[meaning.name] = meaning.column
    else:
        header.spares.setdefault(meaning.name, meaning)


def _meaning(sheet: Sheet, at: int, title: str, name: str) -> Meaning:
    declared = sheet[name]
    if not (is_measured(declared) or "money" in declared.units):
        return Meaning(at, name)
    sizes = units_of(declared)
    stated = (sizes[word] for word in words_of(title) if word in sizes and word not in "dmsw")
    return Meaning(at, name, next(stated, None if "(" in title else 1))


def _address_parts(header: Header, grid: Grid, titles: dict[int, str], lines: range) -> list[int]:
    street, keys = header.sources("Address")[0], {at: squash(t) for at, t in titles.items()}
    streets = [text for text in map(shown, grid.column(street, lines)) if text]
    # “No.” may as well count the rows. It is the house's if the streets beside it have none.
    is_bare = 2 * sum(bool(re.search(r"\d", text)) for text in streets) <= len(streets)
    near = [at for at in (street + 1, street - 1) if is_bare and at in keys]
    parts = [at for at in near if re.fullmatch(_NUMBER, keys[at])][:1]
    for form in _LINES:
        parts += [at for at, key in keys.items() if re.fullmatch(form, key)][:1]
    # “Población” is also how many people live there.
    return [
        at
        for at in parts
        if not re.fullmatch(_LINES[-1], keys[at])
        or any(re.search(r"[^\W\d]", shown(cell)) for cell in grid.column(at, lines))
    ]


def is_house_number(title: str) -> bool:
    return bool(re.fullmatch(_NUMBER, squash(title)))


def _mostly(cells: list[Cell], test: Callable[[Cell], object]) -> bool:
    def passes(cell: Cell) -> bool:
        try:
            return bool(test(cell))
        except Unreadable:
            return False

    sample = cells[:20]
    return bool(sample) and sum(map(passes, sample)) >= 0.6 * len(sample)


def _holds_positions(sheet: Sheet, title: str, cells: list[Cell]) -> bool:
    """Two prices or two times make a pair as well, but have only two decimals."""
    form = "" if re.search("lat|coord|gps", fold(title)) else r"[.,]\d{3}|°|[A-Za-z]{3}"

    def is_pair(cell: Cell) -> bool:
        return isinstance(cell, str) and bool(re.search(form, cell) and read_pair(cell))

    return any(field.type == "latitude" for field in sheet.fields) and _mostly(cells, is_pair)


def _service(sheet: Sheet, title: str, cells: list[Cell]) -> str | None:
    """Return `Offers: loans` for `Offers loans?` or `Loans offered`."""
    for declared in (field for field in sheet.fields if field.per_service):
        word, bare = _SERVICE_WORDS[declared.name], " ".join(re.findall(r"[^\W_]+", title))
        found = re.fullmatch(rf"(?i)(?:{word}) (?:for |of |de |d )?(.+)|(.+) (?:{word})", bare)
        service = found and (found[1] or found[2])
        if (
            service
            and not (service.isdigit() or is_total(service))
            and _is_readable(declared, cells)
        ):
            return f"{declared.name}: {service}"
    return None


def _is_readable(declared: Field, cells: list[Cell]) -> bool:
    return _mostly(cells, lambda cell: read_value(cell, declared, Habits(".")) is not None)


def _likely(header: Header, sheet: Sheet, title: str, cells: list[Cell]) -> str | None:
    slip = vocabulary(sheet).resembles(title)
    if slip and not header.has(slip) and sheet[slip].since == 1:
        return slip
    if sheet.least_columns > 1 or not cells:  # the sheets that we fill ourselves
        return None
    if (known := resolve(sheet, title)) and sheet[known[0]].since == 1:
        return known[0] if _is_readable(sheet[known[0]], cells) else None
    words = words_of(title)
    if any(word.startswith(_OTHER_MATTERS) for word in words):
        return None
    # An end comes before its start, which takes whatever else holds times.
    for declared in sorted(sheet.fields, key=lambda field: not field.ends):
        is_hinted = " ".join(words) in declared.hints or any(
            word == hint or (len(hint) > 4 and word.startswith(hint))
            for hint in declared.hints
            for word in (words if declared.type != "id" else ())
        )
        is_hinted = is_hinted or (declared.type in NUMERIC and _is_akin(words, declared.name))
        has_services = declared.per_service and any(": " in name for name in header.names)
        if (
            (declared.hints or is_hinted)
            and not has_services
            and _fits(declared, cells, is_hinted, title)
        ):
            return declared.name
    return None


def _is_akin(words: list[str], name: str) -> bool:
    """Tell whether a title has all the words of a name, inflected, or is short for it: `Qtat.`"""
    for proper in (words_of(text.partition("(")[0]) for text in translations(name)):
        stems = [word[:5] for word in proper if word not in ("per", "por", "de", "entre")]
        if len(stems) > 1 and all(any(word.startswith(stem) for word in words) for stem in stems):
            return True
        if len(words) == 1 and len(words[0]) < 6 and re.match(".*".join(words[0]), "".join(proper)):
            return True
    return False


def _fits(declared: Field, cells: list[Cell], is_hinted: bool, title: str) -> bool:
    """Days of the week and words such as `High` speak for themselves. The rest needs a title."""
    texts = [cell for cell in cells if isinstance(cell, str) and len(cell) <= LONGEST]
    if declared.type == "days":
        is_dated = is_hinted or fold(title) in ("date", "fecha", "data")
        return _mostly(cells, lambda cell: _is_day(cell, is_dated))
    if declared.type == "time":
        return is_hinted and _mostly(cells, _is_time)
    if "urgent" in declared.choices and not is_hinted:
        is_hinted = any(choice_in(text, declared.choices) == "urgent" for text in texts if text[3:])
    if declared.type in ("latitude", "longitude"):
        is_hinted = is_hinted and _mostly(cells, lambda cell: re.search(r"[.,°]\d", shown(cell)))
    if declared.name == "Address":
        return is_hinted and _mostly(cells, lambda cell: re.search(r"[^\W\d] ", shown(cell)))
    return is_hinted and _is_readable(declared, cells)


def _is_day(cell: Cell, may_be_date: bool) -> bool:
    if isinstance(cell, dt.datetime):
        return may_be_date
    if not isinstance(cell, str) or not 2 <= len(cell) <= LONGEST:
        return False
    if re.search(r"\d[/-]\d", cell) and ":" not in cell:
        return may_be_date
    days, dates, hours = read_visit(cell, Calendar(), is_time=False)
    return (may_be_date and bool(days or dates)) or (bool(days) and days != WEEK and not any(hours))


def _is_time(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, dt.timedelta)
    return len(cell) <= LONGEST and not cell.strip().isdigit() and bool(read_hours(cell))
