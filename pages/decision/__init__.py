"""Decision: which limits, and why?"""
