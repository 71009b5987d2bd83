"""A genetic search for the Pareto front of a fund, which can be steered as it runs."""
