"""What the refactorings share: the selected code, what may move, and how edits are written."""
