"""What differs between S5, S2b and S11 for the tester on the side that opens sessions."""

from typing import NamedTuple

from gtpspec.protocols.gtpv2c import values


class Interface(NamedTuple):
    """The types and instances of F-TEIDs on one interface."""

    name: str  # as the standard's tables have it
    # The interface types of the tester's F-TEIDs.
    control: int
    user: int
    # Instances of F-TEIDs.
    first_user: int  # the tester's, in a Create Session Request
    node_control: int  # in a Create Session Response
    node_user: int  # in its Bearer Context
    own_user: int  # in a Modify Bearer Request, which on S2b has none
    offered: int  # the node's, in a Create Bearer Request
    confirming: int  # the tester's, in a Create Bearer Response; the node's is repeated under the next instance


# fmt: off
S5 = Interface("S5/S8", values.S5_SGW, values.S5_SGW_USER,
               first_user=2, node_control=1, node_user=2, own_user=1, offered=1, confirming=2)
S2B = Interface("S2b", values.S2B_EPDG, values.S2B_EPDG_USER,
                first_user=5, node_control=1, node_user=4, own_user=0, offered=4, confirming=8)
S11 = Interface("S11", values.S11_MME, values.S1_ENODEB,
                first_user=0, node_control=0, node_user=0, own_user=0, offered=0, confirming=0)
# fmt: on
