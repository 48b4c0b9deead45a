"""The witness does the checking. `support.desks.sequences` plays as many more as you like."""

import pytest

from support.desks.sequences import STEPS, play


@pytest.mark.parametrize("seed", range(100))
def test_nobody_is_lost_whatever_the_volunteer_does(seed):
    assert len(list(play(seed))) == STEPS
