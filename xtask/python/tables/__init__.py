"""Measures the tables of results in the manual, and writes them there."""
