"""The parts of the Optimiser page."""
