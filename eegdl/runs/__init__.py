"""From plain settings to a run's folder."""
