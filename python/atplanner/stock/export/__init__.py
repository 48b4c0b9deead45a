"""The stock's figures as a dashboard and as files."""
