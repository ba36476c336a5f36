"""Population viability: many runs of one step, on plain arrays with a column per run."""
