"""Precision: how many simulations are enough?"""
