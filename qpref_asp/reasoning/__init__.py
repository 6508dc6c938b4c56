"""A folder for each question. `plan` says what they may use, and `reasoner` puts them behind one object."""
