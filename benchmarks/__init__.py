"""Measurements. Run one from the root of the checkout, as in `python -m benchmarks.planners`."""
