"""Fewer scenarios: the shortcuts of a run, their comparison, and how many are enough."""
