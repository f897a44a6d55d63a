"""From a file to BOM lines."""
