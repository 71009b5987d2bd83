"""What the Frontier and Impairment pages share: work in the background, and a sheet to type in."""
