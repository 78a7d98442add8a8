"""A project's files on the disk: listing them, detecting changes and rewriting them."""
