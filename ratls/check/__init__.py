"""The checker: its rules, its settings and its fixes."""
