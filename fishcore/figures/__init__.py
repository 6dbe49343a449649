"""From results to figures, tables and sentences on a page."""
