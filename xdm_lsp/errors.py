"""The exception for whatever the user, not a bug, must put right."""


class RefusalError(Exception):
    """Something cannot be done. The message says why, and is shown as it is."""
