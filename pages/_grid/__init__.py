"""What Decision and Scores share: the grid's job, its heatmap and the words for its results."""
