"""Optimiser: which trade-offs exist, and where do my constraints leave me?"""
