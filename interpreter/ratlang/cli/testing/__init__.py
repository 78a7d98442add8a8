"""`rat test`: its options and its reports."""
