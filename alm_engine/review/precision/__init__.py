"""The precision of a study, and what each way of spending its scenarios would give."""
