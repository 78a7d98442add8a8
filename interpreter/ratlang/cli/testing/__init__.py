"""`rat test`: finds tests, runs them in a worker process, and reports."""
