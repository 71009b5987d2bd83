"""The tests of a scenario set. `review.validation` runs them on a study."""
