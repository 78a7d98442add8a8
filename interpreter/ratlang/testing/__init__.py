"""Reading and running tests: `.ratu` and `.rati` files, and the examples in doc comments."""
