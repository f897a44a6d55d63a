"""MTBF from a bill of materials, by MIL-HDBK-217F Notice 2."""

__version__ = "1.0.0"
