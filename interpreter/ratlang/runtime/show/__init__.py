"""Values formatted for people to read. The exact printed form is in `printing`."""
