"""What several tests share: oracles, generators and file writers."""
