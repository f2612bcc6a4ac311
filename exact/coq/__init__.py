"""Turns certificates into Coq projects. See docs/coq.md.

Nothing in the Python here needs trust: Coq checks what it writes against sources/Statement.v.
"""
