"""Text: decoding, lines, tolerant JSON, and edits that keep formatting. Nothing here knows XDM."""
