"""The release decision. `judge.py` gives every verdict."""
