"""The bundled library: one `.rat` file for each function."""
