"""The sea state, from the ship's own motion."""
