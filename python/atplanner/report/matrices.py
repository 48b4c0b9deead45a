"""The sheet that shows the distances in use, apart from the one where they are typed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from atplanner.core.i18n import _
from atplanner.report.page import BANNER_ROW, Page
from atplanner.report.styles import TEXT

MOST_SHOWN = 500


def matrix_page(
    name: str,
    key: str,
    ids: tuple[Sequence[str], Sequence[str]],
    km: NDArray[np.float64],
    note: str,
    unit: float,
) -> Page:
    """`unit` is that of the sheet where distances are typed, so that the two can be compared."""
    down, across = (side[:MOST_SHOWN] for side in ids)
    page = Page(name, [18] * max(14, len(across) + 1), key)
    if max(map(len, ids)) > MOST_SHOWN:
        note += " " + _("Only the first {count} places are shown.").format(count=MOST_SHOWN)
    page.write(0, 0, name, "Title", 14)
    page.write(BANNER_ROW, 0, None, "Strong", 14)
    page.write(2, 0, note, "Note", 14)
    page.dress((3, 0, 3, len(across)), "Header", TEXT, "center")
    page.dress((3, 0, 3 + len(down), 0), "Header", TEXT, "center")
    page.dress((4, 1, 3 + len(down), len(across)), "Filled", "0.00")
    page.rows.append(["km" if unit == 1 else "mi", *across])
    shown = km[: len(down), : len(across)] / unit
    for id_, values in zip(down, shown.round(4).tolist(), strict=True):
        page.rows.append([id_, *(value if math.isfinite(value) else "" for value in values)])
    for row, id_ in [*((3, id_) for id_ in across), *enumerate(down, 4)]:
        page.make_room(row, id_, "Header")
    page.freeze, page.next_row = (4, 0), len(page.rows)
    return page
