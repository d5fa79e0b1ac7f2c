"""The tables that results.py makes. Each is a function from Runs to a header and rows."""
