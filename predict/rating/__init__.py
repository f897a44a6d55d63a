"""From a part to its failure rate."""
