"""Scores: what happens under other scales, floors and shocks?"""
