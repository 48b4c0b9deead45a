"""The week and the stock as records with permanent IDs, and the operations on them."""
