"""Where a module's places are and how far apart, from the sources that its settings name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atplanner import words
from atplanner.geo.places import check_coordinates, points_of
from atplanner.geo.sphere import Points, great_circle_km
from atplanner.i18n import _
from atplanner.options import Options
from atplanner.problems import Findings, InputError
from atplanner.workbook.grid import Book
from atplanner.workbook.settings import Settings
from atplanner.workbook.table import Row


@dataclass(frozen=True)
class Legs:
    """NaN where a place has no position, or for minutes where there is no road time."""

    km: NDArray[np.float64]
    minutes: NDArray[np.float64]


class Atlas:
    def __init__(self, book: Book, settings: Settings, options: Options, findings: Findings):
        self.book, self.settings, self.options, self.findings = book, settings, options, findings
        self.located: list[dict[str, Any]] = []
        for name, supported in (("Distances from", "straight line"), ("Addresses from", "none")):
            if settings[name] != supported:
                advice = _("Choose one of: {choices}.").format(choices=_(supported))
                raise InputError(settings.quote(name, advice))

    def place(self, rows: Sequence[Row]) -> None:
        check_coordinates(rows, self.findings)

    def legs(self, origins: Sequence[Row], destinations: Sequence[Row]) -> Legs:
        km = great_circle_km(points_of(origins), points_of(destinations))
        return Legs(km * self.settings["Detour factor"], np.full(km.shape, np.nan))

    def shape(self, points: Points) -> list[Points]:
        """Return the line of each leg through these points."""
        return [points[at : at + 2] for at in range(len(points) - 1)]

    def source(self, typed: int, computed: int) -> str:
        if not computed:
            return _("All distances were typed.")
        factor = words.number(self.settings["Detour factor"])
        text = _("Distances are straight lines times {factor}.").format(factor=factor)
        return f"{text} {_('Typed distances were used where given.')}" if typed else text
