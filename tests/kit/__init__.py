"""What tests and benchmarks both use, so that neither imports the other."""
