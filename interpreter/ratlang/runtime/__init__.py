"""What compiled code runs on: values, arithmetic, errors and native functions."""
