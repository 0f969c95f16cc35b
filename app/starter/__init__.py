"""`wakeline new`: a first spec from a template, for sample data or your own."""
