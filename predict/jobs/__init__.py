"""One module a command: load its files, then call the pure layers."""
