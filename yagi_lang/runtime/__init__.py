"""The runtime: compiles a checked program to Python, and executes or searches it."""
