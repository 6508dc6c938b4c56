"""Dominance as a planning task in STRIPS."""
