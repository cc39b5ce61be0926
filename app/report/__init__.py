"""A report of a log as one HTML file, and its windows as CSV. Loads no Qt."""
