"""Adopting limits, and the register of those adopted."""
