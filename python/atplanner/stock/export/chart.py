"""The dashboard's chart as a picture, for the command line."""

from __future__ import annotations

import io
import warnings
from collections.abc import Sequence

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.styles import GREEN, INK, RULE
from atplanner.stock.levels import Family

ZERO = 0.1
"""Where 0 is drawn, because a logarithmic axis has none."""
MOST_DRAWN = 100


def chart_title() -> str:
    return _("Current stock (black dot) and its recommended range (green)")


def stock_chart(families: Sequence[Family]) -> bytes:
    from matplotlib.figure import Figure  # late: the dashboard needs this module, but not it

    families = families[:MOST_DRAWN]
    figure = Figure((8, 1.1 + 0.26 * len(families)), dpi=150, layout="constrained")
    axes, rows = figure.subplots(), range(len(families))
    for row, levels in ((at, one.used) for at, one in enumerate(families) if one.used):
        low, high = (max(ZERO, level) for level in (levels.reorder_point, levels.maximum_stock))
        axes.barh(row, 1.04 * high - 0.96 * low, 0.6, 0.96 * low, color=GREEN)
    axes.scatter(
        [max(ZERO, f.row["Current stock"]) for f in families], rows, c=INK, ec="white", zorder=3
    )
    names = [formatting.shorten(f"{f.row.id} {f.row['Product']}", 27) for f in families]
    axes.set_yticks(rows, names, parse_math=False)
    axes.set(xscale="log", ylim=(len(families) - 0.4, -0.6), axisbelow=True)
    axes.set_xlim(0.8 * ZERO, max(2.0, axes.get_xlim()[1]))
    axes.set_xlabel(_("Items (logarithmic)"))
    axes.xaxis.set_major_formatter(lambda amount, _at: f"{amount:.0f}")
    axes.grid(axis="x", color=RULE)
    figure.suptitle(chart_title(), fontsize=10, fontweight="bold")
    output = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about letters that the font lacks
        figure.savefig(output, format="png", metadata={"Software": None})
    return output.getvalue()
