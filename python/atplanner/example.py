"""The example: made-up people and figures in Barcelona, kept in `templates/example`."""

from __future__ import annotations

from atplanner.core import resources


def example_files() -> dict[str, bytes]:
    """Return the example as CSV files, by name."""
    folder = resources.folder("templates") / "example"
    return {path.name: path.read_bytes() for path in sorted(folder.glob("*.csv"))}
