"""What a team does with its releases: dating, retiring and signing them off, and learning from the past ones."""
