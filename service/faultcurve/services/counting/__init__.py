"""From uploads, defect records and test runs to dataset versions."""
