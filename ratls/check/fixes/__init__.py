"""Building the source edits that fixes and refactorings make."""
