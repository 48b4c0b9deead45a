"""The files that `--out` gets for a siting."""

from __future__ import annotations

from atplanner.locate.export.aims_map import aims_map
from atplanner.locate.export.map import site_map
from atplanner.locate.results.comparisons import Comparison
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.report.tables import ResultTable


def site_files(outcome: LocateOutcome | Comparison) -> dict[str, bytes]:
    if isinstance(outcome, Comparison):
        picture = None if "counts" in outcome.keys else aims_map(outcome.solved)
        files = site_files(outcome.main) | {"comparison.csv": outcome.table().as_csv()}
        return files | ({"comparison.png": picture} if picture else {})
    (costs, amounts), (fairness, figures) = outcome.costs(), outcome.fairness()
    summary = ResultTable([*costs, *fairness], [[*amounts, *figures]])
    tables = {
        "summary": summary,
        "open-sites": outcome.sites(),
        "assignments": outcome.assignments(),
    }
    picture = site_map(outcome)
    files = {f"{name}.csv": table.as_csv() for name, table in tables.items()}
    return files | ({"site-map.png": picture} if picture else {})
