"""The queue, events and child processes."""
