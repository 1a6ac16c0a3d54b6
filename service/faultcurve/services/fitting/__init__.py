"""The work that is asked of the workers: jobs and track records."""
