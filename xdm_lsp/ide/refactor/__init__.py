"""Code actions and refactorings, which may edit several files."""
