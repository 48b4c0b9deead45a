"""Route solvers. They know the week's numbers, and nothing of sheets, files or languages."""
