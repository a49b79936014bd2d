"""A resource's fields for another system or for people: Spark, Parquet, Protobuf and the list of fields."""
