"""Scenarios: can I trust the economic scenarios?"""
