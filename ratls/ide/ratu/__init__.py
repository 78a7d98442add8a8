"""Editor features for `.ratu` and `.rati` test files."""
