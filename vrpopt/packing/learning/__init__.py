"""A small clause-learning search, for the packing questions that come by the ten thousand.

CP-SAT takes longer to receive such a question than this takes to answer it.
"""
