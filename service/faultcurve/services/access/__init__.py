"""Who may change what, and who did."""
