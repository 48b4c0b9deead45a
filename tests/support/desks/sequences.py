"""Play random sequences without LibreOffice.

python -m support.desks.sequences FIRST_SEED COUNT    checks them, and counts the steps
python -m support.desks.sequences SEED                prints the workbook after each step, as JSON
"""

import contextlib
import json
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path
from unittest import mock

from atplanner.core.process import use_one_blas_thread

STEPS = 30


@contextlib.contextmanager
def without_pictures():
    """Drawing would take nine tenths of the time."""
    with (
        mock.patch("atplanner.routes.export.pages.week_map", return_value=None),
        mock.patch("atplanner.routes.export.driver_day.tour_map", return_value=None),
        mock.patch("atplanner.routes.export.files.driver_sheets", return_value=b""),
        mock.patch.dict(os.environ, ATPLANNER_DEBUG="1"),
    ):
        yield


def play(seed, has_calendar=True):
    """Yield the workbook and the name of each step."""
    from support.desks.paper_calc import PaperCalc
    from support.desks.volunteer import Volunteer

    with tempfile.TemporaryDirectory() as folder, without_pictures():
        desk = PaperCalc(file=Path(folder, "week.ods"))
        volunteer = Volunteer(desk, seed, has_calendar)
        for _ in range(STEPS):
            yield desk, volunteer.step()


def main(first, count=None):
    from support.desks.volunteer import snapshot

    if count is None:
        return print(json.dumps([snapshot(desk) for desk, _name in play(first, False)]))
    steps = Counter()
    for seed in range(first, first + count):
        try:
            steps.update(name for _desk, name in play(seed))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    return print(f"{count} sequences hold, with {steps.total()} steps: {dict(steps)}")


if __name__ == "__main__":
    use_one_blas_thread()
    main(*map(int, sys.argv[1:]))
