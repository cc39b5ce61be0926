"""Scores the engine against what the ship then did."""
