"""`gtpspec extract`: one finding, made ready for the maintainer of the node."""
