"""From failure rates to the reliability of blocks."""
