"""What is read of releases: their dates, from files and tags, and the reports against each."""
