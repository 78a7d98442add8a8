"""What probes record of a run: coverage, time, values and steps."""
