"""The compiler: turns rat trees into Python functions, and links them into a program.

    tree + names  --ir/lowering-->  IR  --passes-->  IR  --python/generator-->  Python function

`program.py` is the entry point. `python -m ratlang.compiler FILE` prints a file at each stage.
"""
