"""The parts of build.py. Those that it imports itself use the standard library only."""

import sys
from pathlib import Path

# The build shares what it knows of platforms and of uv with the extension's own set-up.
sys.path.append(str(Path(__file__).resolve().parents[1] / "python"))
