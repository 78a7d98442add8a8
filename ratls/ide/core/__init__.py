"""What all editor features share: the workspace, symbols and their occurrences."""
