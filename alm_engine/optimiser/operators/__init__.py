"""The genetic operators, one to a file. Each works on a whole generation at once."""
