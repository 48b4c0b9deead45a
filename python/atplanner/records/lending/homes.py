"""Keep a borrower's address whole: learn it from their stops, and notice a move."""

from __future__ import annotations

from dataclasses import replace

from atplanner.core.i18n import _
from atplanner.records.lending.vans import Following, linked
from atplanner.records.model import Borrower, Records
from atplanner.records.week import digest
from atplanner.workbook.names import fold


def learn_from_stops(records: Records) -> Records:
    """What was typed on a stop fills its borrower's blanks. Looked-up coordinates are no fact."""
    for id_, loan in linked(records).items():
        person, typed = records.borrowers.get(loan.borrower), records.stops[id_].values
        if person is None or fold(typed["Name"]) != fold(person.name):
            continue
        new = replace(person, phone=person.phone or typed["Phone"])
        if person.latitude is None and person.longitude is None:
            new = replace(new, address=person.address or typed["Address"])
            if fold(new.address) == fold(typed["Address"]) and not typed["Found for"]:
                new = replace(new, latitude=typed["Latitude"], longitude=typed["Longitude"])
        records = records if new == person else records.with_borrowers(new)
    return records


def _checksums(person: Borrower) -> str:
    return f"c {digest([fold(person.address)])} {digest([person.latitude, person.longitude])}"


def notice_moves(records: Records, news: Following) -> Records:
    """Typed coordinates outlive a new address, and would send the van to the old home."""
    ids = {loan.borrower for loan in records.loans.values() if not loan.closed}
    people = (one for one in records.borrowers.values() if one.id in ids)
    placed = (one for one in people if one.address and one.latitude is not None)
    changed = [one for one in placed if one.checksums != _checksums(one)]
    text = _("{stop} has a new address, but the old coordinates. Correct or empty them.")
    for person in changed:
        if person.checksums.split()[2:] == _checksums(person).split()[2:]:
            news.doubts.append(text.format(stop=f"{_('Borrowers')}: {person.id} {person.name}"))
    renewed = [replace(person, checksums=_checksums(person)) for person in changed]
    return records.with_borrowers(*renewed) if renewed else records
