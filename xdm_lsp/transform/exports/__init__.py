"""A resource's fields as a schema of another system."""
