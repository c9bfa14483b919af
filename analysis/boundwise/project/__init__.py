"""Settings, compile databases, caches and the incremental session."""
