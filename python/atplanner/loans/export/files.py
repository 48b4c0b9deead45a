"""The files that `--out` gets for the loans."""

from __future__ import annotations

from atplanner.loans import todo
from atplanner.loans.outcome import LoanOutcome


def loan_files(outcome: LoanOutcome) -> dict[str, bytes]:
    tables = {
        "today.csv": todo.table(outcome.register),
        "loan-states.csv": outcome.loans_table(),
        "how-many-to-own.csv": outcome.pool_table(),
        "report.csv": outcome.use_table(),
    }
    return {name: table.as_csv() for name, table in tables.items()}
