"""The part of AT Planner that runs inside LibreOffice: Python 3.8, standard library and UNO only.

It is internal. Scripts reach it through the dispatch URLs in docs/command-line.md.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
"""The installed extension's folder."""
