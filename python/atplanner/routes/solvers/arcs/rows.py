"""A limit on a sum of arcs: a cut, or one side of a branch. The last node is the depot."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from atplanner.solving.arrays import Flags, Floats, Ints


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

    def on(self, layer: Ints, tail: Ints, head: Ints) -> Floats:
        inside = self.tails[tail] & self.heads[head]
        if self.layer is not None:
            inside &= layer == self.layer
        return np.asarray(inside * (1.0 if self.weights is None else self.weights[tail, head]))
