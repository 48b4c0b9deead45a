"""The units that people see: miles or km, the currency, the paper and the clock.

The models and the JSON are always in km. A value is converted only as it is shown or read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

KM_PER_MILE = 1.609344
LONGEST_CURRENCY = 6
_MILES = "US GB LR MM PR GU VI AS MP"
_LETTER = "US CA MX BZ CL CO CR DO GT NI PA PH PR SV VE"
_TWELVE_HOURS = "US CA AU NZ IN PK BD PH MY EG SA MX CO PR"


@dataclass(frozen=True)
class Units:
    miles: bool = False
    currency: str = ""
    letter: bool = False
    """The paper is US Letter, not A4."""
    twelve_hours: bool = False
    asks_miles: bool = False
    """New sheets are typed in miles. No locale sets it, so a script's km stay km everywhere."""

    @property
    def km(self) -> float:
        """The size of the unit of distance."""
        return KM_PER_MILE if self.miles else 1.0

    @property
    def distance(self) -> str:
        return "mi" if self.miles else "km"

    @property
    def paper_mm(self) -> tuple[float, float]:
        return (215.9, 279.4) if self.letter else (210.0, 297.0)

    def overridden(self, chosen: Mapping[str, Any]) -> Units:
        """Whatever is not a unit's name with a value of its type is passed over."""
        own = vars(self)
        valid = {n: v for n, v in chosen.items() if n in own and type(v) is type(own[n])}
        found = replace(self, **valid)
        return replace(found, currency=found.currency[:LONGEST_CURRENCY])


def of_locale(code: str, currency: str = "") -> Units:
    """Return what is usual in a locale such as `en-GB`. Without a country it is metric."""
    language, *parts = re.split(r"[-_]", code.partition(".")[0])
    country = next((part.upper() for part in parts if len(part) == 2), "?")
    is_twelve = country in _TWELVE_HOURS.split() and language != "fr"
    return Units(country in _MILES.split(), currency, country in _LETTER.split(), is_twelve)


_units = Units()


def units() -> Units:
    return _units


@contextmanager
def using(chosen: Units) -> Iterator[None]:
    global _units
    before, _units = _units, chosen
    try:
        yield
    finally:
        _units = before
