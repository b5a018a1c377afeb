"""The `yagi` command. All printing happens here."""
