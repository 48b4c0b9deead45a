"""Lower bounds for weeks that are out of pricing's reach."""
