"""Parts of the Impairment page."""
