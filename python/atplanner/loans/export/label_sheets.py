"""The sheets of sticky labels that shops sell for each size of paper."""

from __future__ import annotations

from dataclasses import dataclass

from atplanner.core.units import units


@dataclass(frozen=True)
class LabelSheet:
    """The labels stand in the middle of the paper's width."""

    across: int
    down: int
    width_mm: float
    height_mm: float
    code_mm: float
    gap_mm: float = 0.0
    """Between the columns."""
    top_mm: float = 0.0

    @property
    def count(self) -> int:
        return self.across * self.down


_A4 = LabelSheet(3, 8, 70, 37, code_mm=24)
_LETTER = LabelSheet(3, 10, 66.675, 25.4, code_mm=20, gap_mm=3.175, top_mm=12.7)  # Avery 5160


def label_sheet() -> LabelSheet:
    return _LETTER if units().letter else _A4
