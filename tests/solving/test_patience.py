import pytest

from atplanner.solving.budget import Patience, Progress


@pytest.mark.parametrize(
    ("at", "news", "until"),
    [
        (3, Progress(99.99, 90.5), 6),
        (3, Progress(99, 90), 8),
        (3, Progress(100, 92), 8),
        (3, Progress(120, 90, 1), 8),
        (5.5, Progress(99, 90), 11),
    ],
)
def test_only_a_real_gain_buys_time_and_a_late_one_buys_more(at, news, until):
    now = 0
    patience = Patience(5, lambda: now)
    now = 1
    patience.note(Progress(100, 90, 2 if news.postponed else 0))
    now = at
    patience.note(news)
    now = until
    assert not patience.is_over()
    now += 0.1
    assert patience.is_over()
