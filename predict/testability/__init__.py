"""Fault coverage and diagnosis."""
