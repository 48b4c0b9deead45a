import pytest

from support import fuzz


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_any_input_gives_a_value_or_a_clear_error(target, tmp_path):
    """`play` raises on anything else."""
    assert [fuzz.play(target, seed, tmp_path) for seed in range(300)]
