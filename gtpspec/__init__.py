"""gtpspec: the conformance suite for the GPRS Tunnelling Protocol."""

import os

__version__ = "0.2.0"

# In a checkout, features/, steps/, sut_adapters/ and reports/ lie beside this package; installed, they lie inside it.
_parent = os.path.dirname(__path__[0])
if not os.path.isdir(os.path.join(__path__[0], "steps")) and os.path.isdir(os.path.join(_parent, "sut_adapters")):
    __path__.append(_parent)
