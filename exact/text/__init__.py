"""Numbers and files as text, in both directions."""
