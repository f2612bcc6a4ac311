"""Answers as words, JSON, figures and files for other programs."""
