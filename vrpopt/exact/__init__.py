"""The exact methods: what they share, then one folder for each back end."""
