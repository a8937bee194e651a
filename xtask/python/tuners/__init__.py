"""Compares `lanebench tune` with random search, Optuna and pycma at equal episodes."""
