"""Holds lanebench to CommonRoad's official tools. `cargo xtask cross-check` runs it."""
