"""A limit on a sum of arcs: a cut, or one side of a branch. The last node is the depot."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from atplanner.solving.arrays import Flags, Floats, Ints

VIOLATION = 0.02
"""A cut that is broken by less is not worth its row."""


@dataclass(eq=False)
class Row:
    """A sum over the arcs from `tails` to `heads`, each with its weight, or else with 1."""

    tails: Flags
    heads: Flags
    lower: float = -math.inf
    upper: float = math.inf
    weights: Floats | None = None
    layer: int | None = None
    idle: int = 0
    """For how many solutions in a row it has been slack."""

    @property
    def is_void(self) -> bool:
        return math.isinf(self.lower) and math.isinf(self.upper)

    def is_broken_by(self, flow: Floats) -> bool:
        """For a row without weights or layer."""
        return not self.lower - 1e-6 <= self.tails @ flow @ self.heads <= self.upper + 1e-6

    def on(self, layer: Ints, tail: Ints, head: Ints) -> Floats:
        inside = self.tails[tail] & self.heads[head]
        if self.layer is not None:
            inside &= layer == self.layer
        return np.asarray(inside * (1.0 if self.weights is None else self.weights[tail, head]))
