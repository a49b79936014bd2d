"""Data: reading records, finding their schema, and validating them."""
