"""Scenario sets as tables: the user's own, read in, and ours, written out."""
