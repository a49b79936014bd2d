"""Reading from the Schema Registry. Nothing here writes to it."""
