"""The passes, which make the IR quicker and never change what it does. `pipeline.py` has the order.

Each says in its docstring what it does and why that is sound. Tests compare its example.
"""
