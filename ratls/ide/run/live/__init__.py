"""Live values: running a file, and showing on each line what happened there."""
