"""Completion: how far can limits from a few runs of my own model be trusted?"""
