"""Compatibility Mode, Standard notation and the resolved form, and the conversions between them."""
