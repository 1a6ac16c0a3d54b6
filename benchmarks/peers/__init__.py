"""The other ways to do the same work, each used as its own documentation suggests."""
