"""Editor protocols for YAGI. Nothing here is a public Python interface."""
