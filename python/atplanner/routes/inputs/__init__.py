"""From the route sheets to a week."""
