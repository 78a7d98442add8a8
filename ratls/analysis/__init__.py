"""What the checker and the server know about a program: types, findings and their fixes."""
