"""The declaration of every input sheet, loaded from `templates/*.toml`."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from atplanner.core import resources

FORMAT_VERSION = 2
"""Raise this only together with a tested migration: saved workbooks must keep opening."""
FORMAT_PROPERTY = "ATPlannerFormat"
RESULT_PREFIX = "ATPlanner."
"""Such a property holds a result sheet's seal, a space, and its name."""


@dataclass(frozen=True)
class Field:
    """A column, or one setting. `type` names its reader in `parsing.values`."""

    name: str
    help: str
    type: str = "text"
    required: bool = False
    default: Any = None
    choices: tuple[str, ...] = ()
    least: float | None = 0.0
    most: float = 1e12
    positive: bool = False
    units: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    """A column of the user's with one of these words in its title may be meant for this one."""
    ends: str = ""
    """The column that holds the start of the hours that this one ends."""
    refers_to: str | None = None
    """The sheet whose first column lists the valid values."""
    filled: bool = False
    """The system fills it in."""
    on_demand: bool = False
    """It is no part of the template, and is added when it is first needed."""
    per_service: bool = False
    """It may be repeated as `Name: service`."""
    width: int = 24
    format: str = ""
    group: str = ""
    """Settings of one group share a dialog, and columns of one are added together."""
    hidden: bool = False
    folded: bool = False
    """Few need it, so it is in a closed group of columns while it is empty."""
    sets: str = ""
    """The attribute of the model's stop, warehouse or vehicle that gets a filled cell's value."""
    in_milp: bool = True
    """The published model can hold this rule."""
    since: int = 1
    """The format that took this name. A user who had such a column before keeps it."""


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    module: str
    kind: str
    """`table`, `settings` or `matrix`."""
    help: str
    fields: tuple[Field, ...] = ()
    aliases: tuple[str, ...] = ()
    most_rows: int = 2000
    least_columns: int = 1
    """A sheet of this name with fewer of our format 1 columns is the user's own."""
    since: int = 1
    archives: tuple[str, ...] = ()
    """It gets, on demand, each column of these sheets that it does not declare itself."""

    def __getitem__(self, name: str) -> Field:
        """A service's column, such as `Offers: loans`, has its stem's declaration."""
        return self._by_name[name.partition(": ")[0]]

    @cached_property
    def _by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.folder("templates") / f"{name}.toml").read_text("utf-8"))


def _frozen(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in entry.items()}


@cache
def sheets() -> dict[str, Sheet]:
    """A field takes what it does not state from its namesake in `common.toml`."""
    common = {entry["name"]: entry for entry in _load("common")["field"]}
    declared: dict[str, Sheet] = {}
    for module in MODULES:
        for entry in _load(module)["sheet"]:
            stated = [{"name": f} if isinstance(f, str) else f for f in entry.get("fields", [])]
            fields = [Field(**_frozen({**common.get(f["name"], {}), **f})) for f in stated]
            for archived in (
                f for name in entry.get("archives", ()) for f in declared[name].fields
            ):
                if all(field.name != archived.name for field in fields):
                    fields.append(replace(archived, on_demand=True, since=max(2, archived.since)))
            declared[entry["name"]] = Sheet(module=module, **_frozen({**entry, "fields": fields}))
    return declared


MODULES = ("routes", "stock", "locate", "loans")
