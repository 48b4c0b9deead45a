"""Find and fetch a map file from a public provider."""
