"""From the checked tree to Python functions, by way of a graph of steps for each body."""
