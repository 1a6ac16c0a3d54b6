"""From what users have, files or tracker records, to a series."""
