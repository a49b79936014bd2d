"""Rules about changes since a baseline."""
