"""The Crane tab."""
