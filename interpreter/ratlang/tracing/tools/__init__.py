"""The tools that are built on probes: coverage, the profiler, steps and recorded values."""
