"""The parts of build.py. Those that it imports itself use the standard library only."""
