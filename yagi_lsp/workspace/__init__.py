"""Which text each file has now, and which programs it belongs to. Knows nothing of the protocol."""
