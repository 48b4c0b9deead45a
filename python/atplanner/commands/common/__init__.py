"""What the commands of several modules share."""
