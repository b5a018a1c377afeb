"""Runs and plans for an editor, each in a child process. docs/protocol.md has the contract."""
