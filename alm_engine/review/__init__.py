"""Closer looks at a study: its scenarios, its precision, its allocations side by side."""
