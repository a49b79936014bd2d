"""Changes that may span files, and the guard that lets none of them lose a field or break a reference."""
