"""Where functions live: files, the project root, the five folders, and doc comments."""
