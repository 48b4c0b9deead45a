"""Every figure that tunes the `auto` method. Whatever their values, bounds and proofs hold."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Params:
    root_rounds: int = 12
    """Of raising the Lagrangian bound and fixing sites, before the first branching."""
    root_steps: int = 100
    node_steps: int = 40
    """Of the volume algorithm, in one round."""
    nodes_before_highs: int = 40
    highs_links_per_customer: int = 25
    """HiGHS wins where each customer has few sites left to choose from, and the tree elsewhere."""
    warehouse_sets: int = 1500
    """With two levels, a tree is searched for each set of warehouses if they are no more."""
    quick_variables: int = 30_000
    """Up to this size HiGHS gets a short try of its own before any search."""
    most_variables: int = 600_000
    """Beyond this size HiGHS gets only neighbourhoods."""
    freed_links: int = 6000
    """In one neighbourhood."""


TUNED = Params()
