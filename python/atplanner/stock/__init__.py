"""How much of each family of equipment to hold."""
