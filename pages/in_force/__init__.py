"""In force: which limits were adopted, by whom and why, and does a portfolio respect them?"""
