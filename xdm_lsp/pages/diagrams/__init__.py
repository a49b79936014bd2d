"""Boxes and arrows: what they say, and where they go."""
