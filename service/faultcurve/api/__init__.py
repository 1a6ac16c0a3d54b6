"""The HTTP API: one module per resource, with its routes and their schemas."""
