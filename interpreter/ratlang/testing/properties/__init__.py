"""The `@property` lines of doc comments: drawing arguments, and searching for a counterexample."""
