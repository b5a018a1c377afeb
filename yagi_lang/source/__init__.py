"""Files, encodings, spans and diagnostics: what every later stage speaks in."""
