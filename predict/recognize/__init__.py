"""From a BOM line to a part type and its inputs."""
