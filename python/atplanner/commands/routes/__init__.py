"""The commands of the route module and of the week."""
