"""Capacity, dispersion and the normal approximation, in floating point. None of it is certified."""
