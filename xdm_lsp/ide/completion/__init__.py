"""Completion: where it goes, what could stand there, and the edit that puts it in."""
