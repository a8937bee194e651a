"""Measures lanebench beside other tools, on matched work."""
