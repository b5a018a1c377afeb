"""The plan view: one HTML page that shows a run or a plan, its fluents and its searches."""
