"""Running code from the editor: a file, a selection, and live values."""
