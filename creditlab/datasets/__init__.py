"""The simulators, and the catalog of real data."""
