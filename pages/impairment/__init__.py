"""Impairment: how large can the provision get?"""
