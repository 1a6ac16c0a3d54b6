"""What the judge is given: a dataset's evidence, how fresh that is, and its targets."""
