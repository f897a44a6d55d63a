"""The versioned part library: failure-rate models held as data."""

from partlib.catalogue import list_libraries, load_library
from partlib.errors import LibraryError
from partlib.library import Library

__all__ = ["Library", "LibraryError", "list_libraries", "load_library"]
