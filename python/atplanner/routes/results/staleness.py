"""Who is missing from the schedule, or has changed, since it was planned."""

from __future__ import annotations

from atplanner.core.i18n import _
from atplanner.records.model import MISSED
from atplanner.records.reading import doubts
from atplanner.records.week import is_renamed
from atplanner.routes.results.outcome import RouteOutcome


def staleness(outcome: RouteOutcome) -> list[str]:
    """Return a line for each. A stop that the plan postponed for a reason is not missing."""
    given, records, lines = outcome.given, outcome.given.records, []
    for row in given.left_out:
        text = _("Cannot be planned: {stop}. {reason}")
        lines.append(text.format(stop=records.label(row.id), reason=outcome.reasons[row.id]))
    for id_ in (stop.id for stop in given.week.stops):
        booking, label = records.booking(id_), records.label(id_)
        if booking.progress == MISSED:
            lines.append(_("Nobody was home, and has no new day: {stop}").format(stop=label))
        elif id_ not in outcome.places and not outcome.reasons[id_]:
            lines.append(_("On no trip: {stop}").format(stop=label))
        elif not booking.progress and booking.checksum not in ("", given.checksums[id_]):
            was = f" ({booking.name})" * is_renamed(records, id_)
            lines.append(_("Changed since it was planned: {stop}").format(stop=label + was))
    return lines + [diagnostic.message for diagnostic in (*doubts(records), *outcome.broken)]
