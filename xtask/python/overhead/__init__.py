"""Measures what the planner protocol and a Dask cluster cost."""
