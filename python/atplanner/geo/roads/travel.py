"""The ways to travel, as a setting names them, and what each router calls them."""

from typing import Any

VAN, FOOT = "by road", "on foot"
VALHALLA: dict[str, dict[str, Any]] = {
    # A van for beds, with its mirrors folded. Valhalla's own car is 1.6 m wide.
    VAN: {"costing": "auto", "costing_options": {"auto": {"width": 2.1, "height": 2.6}}},
    FOOT: {"costing": "pedestrian"},
}
OSRM = {VAN: "driving", FOOT: "foot"}
