"""Making a study's runs, each in a process whose crash or hang harms no other."""
