"""The long-step simplex, and what is built on it: enclosures, sizes, curves, random coding."""
