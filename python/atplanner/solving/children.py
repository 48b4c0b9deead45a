"""What every process that the engine starts needs."""

import subprocess

NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
"""Without this creation flag, Windows shows a console for each."""
