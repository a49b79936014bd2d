"""Editor features: offsets in, plain records out."""
