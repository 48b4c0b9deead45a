"""The side panel. It reads the sheets itself, so showing it never starts the engine."""
