"""The versioned part library: failure-rate models held as data."""
