"""From indicators on a grid of allocations to scores, an accepted zone and limits."""
