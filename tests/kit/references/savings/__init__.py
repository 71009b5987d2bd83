"""A plain NumPy savings fund, to check the compiled one against.

Every bond, purchase, lot and model point is an object of its own, and moves a year at a time.
An amount is an array with a value per scenario, or a single value until the scenarios part.
It follows docs/savings.md and the regulation, and imports nothing from the product: a study
reaches it as the plain data of `inputs`.
"""
