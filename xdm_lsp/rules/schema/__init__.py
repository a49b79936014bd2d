"""Rules about one file."""
