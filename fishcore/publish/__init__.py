"""Run Quarto documents, cache them, and render them as a site. Knows nothing about fish."""
