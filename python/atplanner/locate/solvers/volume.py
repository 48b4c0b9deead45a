"""The volume algorithm (Barahona and Anbil 2000), which seeks good Lagrangian multipliers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from atplanner.solving.arrays import Flags, Floats
from atplanner.solving.budget import Budget


@dataclass(frozen=True, eq=False)
class Relaxed:
    bound: float
    multipliers: Floats
    worth: Floats
    chosen: Flags


Relax = Callable[[Floats], tuple[Relaxed, Floats]]
"""Takes multipliers, and also returns by how much each customer is unserved."""


@dataclass(frozen=True, eq=False)
class Ascent:
    relax: Relax
    value: float
    """Of the best known answer, which sets the length of the steps."""
    cutoff: float
    patience: int = 4
    """So many steps without a gain make them shorter."""
    stride: float = 0.2
    """A step aims at a gain of at most this share of the bound."""
    scale: Floats | float = 1.0
    """By customer: how far its multiplier moves, beside the others."""

    def run(
        self, start: Floats, steps: int, step: float, budget: Budget
    ) -> tuple[Relaxed, Floats, float]:
        """Return the best found, how often each site was chosen, and the last step size."""
        best, direction = self.relax(start)
        share, misses = best.chosen.astype(float), 0
        for _ in range(steps):
            if best.bound > self.cutoff or not direction.any() or budget.spent():
                break
            size = max(best.bound, 0.5 * self.value)  # a first bound can be below 0
            reach = min(self.value - best.bound, self.stride * size + 1e-3 * self.value)
            way = self.scale * direction
            move = step * (max(reach, 0.0) + 1e-4 * self.value) / (way @ direction)
            trial, unserved = self.relax(best.multipliers + move * way)
            change = unserved - direction
            weight = min(
                max(float(-(way @ change) / (self.scale * change @ change + 1e-12)), 0.03), 0.3
            )
            if trial.bound > best.bound:
                best, misses = trial, 0
                step = min(2.0, step * (1.3 if unserved @ way >= 0 else 1))
            elif (misses := misses + 1) % self.patience == 0:
                step *= 0.66
            direction += weight * change
            share += weight * (trial.chosen - share)
        return best, share, max(step, 1e-3)
