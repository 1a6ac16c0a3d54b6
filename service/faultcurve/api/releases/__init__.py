"""Routes about releases: their gates, targets, dates and sign-offs."""
