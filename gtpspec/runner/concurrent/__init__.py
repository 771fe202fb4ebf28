"""A first pass over many scenarios at once, in greenlets or in workers. It only proposes passes."""
