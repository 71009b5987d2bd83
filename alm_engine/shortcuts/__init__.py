"""Ways to reach the same limits with fewer projections (Pougeoise, chapter 3)."""
