"""Compare: how do these allocations behave through time, and what uses capital?"""
