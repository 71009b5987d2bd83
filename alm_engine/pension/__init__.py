"""A defined-benefit pension scheme at market value, after Pierrat, chapters II and IV."""
