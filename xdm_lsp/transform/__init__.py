"""Conversions between notations, record validation, and exports."""
