"""The `predict` command: thin click commands, one module each."""
