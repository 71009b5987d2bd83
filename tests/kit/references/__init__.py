"""Other ways to the product's results: plain NumPy, and other people's libraries."""
