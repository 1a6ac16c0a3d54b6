"""What is said of stored results: the overview, the gate, and whether either is out of date."""
