"""One module a feature. Documents and offsets go in, spans and plain data come out; nothing here imports pygls."""
