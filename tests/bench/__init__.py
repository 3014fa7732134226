"""Benchmarks. Each module that does not start with `_` is one, and has `main()`."""
