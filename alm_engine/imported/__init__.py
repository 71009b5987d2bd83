"""A fund known only by the results of the user's own model, for a few allocations."""
