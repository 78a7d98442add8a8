"""`ratls doc`: a project's manual, made from its doc comments."""
