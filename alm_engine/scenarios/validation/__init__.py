"""Can a study's scenarios be trusted? `review.review` runs the tests, and `words` tells them."""
