"""The debugger, and the only code that knows the Debug Adapter Protocol."""
