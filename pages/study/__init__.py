"""Study: is my data right?"""
