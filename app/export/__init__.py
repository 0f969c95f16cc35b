"""Charts and tables as files: HTML, SVG, PNG, PDF, CSV and the rest."""
