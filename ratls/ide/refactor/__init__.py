"""Features that change code. An edit keeps the program's behaviour, or is refused."""
