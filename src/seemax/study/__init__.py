"""Settings, and experiments expanded into jobs. Every cluster job imports this, so it is light."""
