"""The Helideck tab."""
