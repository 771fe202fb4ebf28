"""Wire formats. This package imports nothing else of gtpspec."""
