"""Test and field evidence."""
