"""Growth laws, harvest laws and the bioeconomic map: equations, and nothing else."""
