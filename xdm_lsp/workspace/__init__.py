"""All the I/O: settings, files, the project index, the standard library and baselines."""
