"""A study's tables and charts in each form. In all of them, a user's names stay plain text."""
