"""What differs between S5 and S11 for the tester on the side that opens sessions."""

from typing import NamedTuple

from gtpspec.protocols.gtpv2c import values


class Interface(NamedTuple):
    """The types and instances of F-TEIDs on one interface."""

    # The interface types of the tester's F-TEIDs.
    control: int
    user: int
    # Instances of F-TEIDs.
    node_control: int  # in a Create Session Response
    node_user: int  # in its Bearer Context
    own_user: int  # in a Modify Bearer Request
    offered: int  # the node's, in a Create Bearer Request
    confirming: int  # the tester's, in a Create Bearer Response; the node's is repeated under the next instance


S5 = Interface(values.S5_SGW, values.S5_SGW_USER, node_control=1, node_user=2, own_user=1, offered=1, confirming=2)
S11 = Interface(values.S11_MME, values.S1_ENODEB, node_control=0, node_user=0, own_user=0, offered=0, confirming=0)
