"""The compiler: turns rat trees into Python functions, and links them into a program.

`program.py` is the entry point. `Lowering` is one class built up over four files, each a subclass
of the one before: `expressions.py`, `intrinsics.py`, `calls.py` and `statements.py`.
"""
