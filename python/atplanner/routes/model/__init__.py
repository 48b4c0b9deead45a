"""What a week, a trip and a plan are, and the rules that they keep."""
