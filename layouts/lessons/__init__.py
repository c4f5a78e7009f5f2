"""Lessons and challenges on the live network."""
