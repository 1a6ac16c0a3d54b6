"""The days on which releases ship: from people, files, git tags and trackers."""
