"""What a study and a siting are, and the rules that they keep."""
