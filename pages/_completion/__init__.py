"""The parts of the Completion page."""
