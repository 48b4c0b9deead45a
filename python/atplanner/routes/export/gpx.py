"""The trips as GPX routes, for a navigation app. A point has its ID and address, but no name."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, SubElement, tostring

from atplanner.geo.addresses.columns import is_doubtful
from atplanner.routes.results.outcome import RouteOutcome


def _add_text(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)


def gpx(outcome: RouteOutcome) -> bytes:
    root = Element(
        "gpx", version="1.1", creator="AT Planner", xmlns="http://www.topografix.com/GPX/1/1"
    )
    for trip in outcome.trips:
        route, tour = SubElement(root, "rte"), trip.tour
        name = f"{outcome.day_name(tour.day)} {outcome.week.vehicles[tour.vehicle].id}"
        _add_text(route, "name", f"{name} ({trip.number})" if tour.reloads else name)
        rows = (outcome.given.places[visit.place] for visit in trip.visits)
        for row in (row for row in rows if row["Latitude"] is not None):
            point = SubElement(
                route, "rtept", lat=f"{row['Latitude']:.6f}", lon=f"{row['Longitude']:.6f}"
            )
            _add_text(point, "name", row.id + " (?)" * is_doubtful(row))
            _add_text(point, "desc", row["Address"])
    return bytes(tostring(root, "utf-8", xml_declaration=True))
