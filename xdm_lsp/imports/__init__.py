"""Makes resources out of other things."""
