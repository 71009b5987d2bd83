"""Jobs: what is being computed, how long will it take, and what went wrong?"""
