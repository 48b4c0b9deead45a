"""The stand-in for Calc that tests/commands use does what Calc does."""

import json
import os
import subprocess

import pytest

from buildtools.environment import ROOT, SOURCE_PATH
from support.desks.real_calc import RealCalc
from support.desks.volunteer import Volunteer, snapshot


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_sequence_leaves_the_same_cells_with_and_without_libreoffice(office, blank, seed):
    words = [os.environ["ATPLANNER_PYTHON"], "-m", "support.desks.sequences", str(seed)]
    variables = {"PYTHONPATH": os.pathsep.join([SOURCE_PATH, str(ROOT / "tests")])}
    on_paper = json.loads(subprocess.check_output(words, env={**os.environ, **variables}))
    desk = RealCalc(office, blank)
    volunteer = Volunteer(desk, seed, has_calendar=False)
    for expected in on_paper:
        name = volunteer.step()
        assert snapshot(desk) == expected, name
