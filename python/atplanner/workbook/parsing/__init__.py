"""From a cell to a number, a time, a day or a choice."""
