"""The forecast of a release around its ship day, learnt from the releases before it."""
