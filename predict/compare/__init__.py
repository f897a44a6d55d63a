"""From results to their differences."""
