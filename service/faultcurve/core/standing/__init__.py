"""Accounting for every defect that is not known to be closed: where each stands for one release."""
