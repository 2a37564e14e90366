"""To and from other routing libraries."""
