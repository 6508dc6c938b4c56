"""What the reasoner answers with: finished values, which hold no solver and can be pickled."""
