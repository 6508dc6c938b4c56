"""`subsumes`: whether every dominance of one instance holds in another."""
