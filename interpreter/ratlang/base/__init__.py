"""What every layer may use: limits, records, the version and the usage text."""
