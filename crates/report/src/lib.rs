//! Internal to lanebench: Parquet tables and HTML pages.
