"""Projections, scores and limits, with no web or queue framework."""
