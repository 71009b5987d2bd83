"""Frontier: what does classical portfolio theory suggest within my turnover budget?"""
