"""Parts of the Frontier page."""
