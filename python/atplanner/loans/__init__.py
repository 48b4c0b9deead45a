"""The loan desk: who has what, who is waiting, and how many items to own."""
