"""The logic of `yagi repl`. It neither reads from a person nor prints."""
