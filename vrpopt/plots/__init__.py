"""Pictures of instances, plans and searches."""
