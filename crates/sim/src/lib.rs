//! Internal to lanebench: vehicle dynamics, traffic, the episode loop, metrics and score.
