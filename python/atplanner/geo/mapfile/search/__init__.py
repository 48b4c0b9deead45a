"""From an address as it was typed to a place on a prepared map."""
