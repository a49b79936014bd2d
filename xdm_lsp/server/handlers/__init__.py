"""The features and commands: short functions between the protocol and `ide`."""
