"""Projects: finding and reading their files, their functions and their doc comments."""
