"""AT Planner: routes, sites, stock and loans for charities that lend assistive equipment.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from atplanner.api import locate_sites, plan_routes, review_loans, review_stock
from atplanner.core.diagnostics import InputError, MapError, NoSolutionError, PlannerError
from atplanner.core.version import __version__ as __version__

__all__ = [
    "InputError",
    "MapError",
    "NoSolutionError",
    "PlannerError",
    "locate_sites",
    "plan_routes",
    "review_loans",
    "review_stock",
]
