"""Rules about what the platform does with a schema: its descriptors."""
