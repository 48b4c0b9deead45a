"""Every figure that tunes the `auto` method. Whatever their values, bounds and proofs hold."""

from __future__ import annotations

from dataclasses import dataclass

from atplanner.solving.arrays import PROOF_GAP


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
    knapsack_cells: int = 3_000_000
    """Sites × customers × capacity. Beyond it, the bound lets each site split one customer."""
    leaf_links: int = 150
    """With no more, HiGHS finishes a node of the tree under capacities, instead of branching."""
    most_leaf_links: int = 1000
    """With more, it is not asked even when all sites are decided."""
    leaf_seconds: float = 3
    nodes_between_dives: int = 30
    passes_per_customer: int = 3
    """Of the search that shares customers among given sites."""
    proof_gap: float = PROOF_GAP
    """Only ever made smaller."""


TUNED = Params()
