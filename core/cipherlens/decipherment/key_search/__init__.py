"""The search for a key over fixed clusters: annealing, polishing, restarts, cribs and the choice of language."""
