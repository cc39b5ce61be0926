"""Numerics and decisions. No Qt, no ports, no wall clock."""
