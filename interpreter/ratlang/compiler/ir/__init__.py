"""The intermediate representation (IR), and the lowering of rat trees to it."""
