"""Rules about how the resources of a project fit together."""
