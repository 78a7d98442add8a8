"""Editor features, in plain data and offsets. Nothing here knows LSP."""
