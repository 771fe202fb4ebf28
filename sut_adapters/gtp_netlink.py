"""The Linux gtp driver's netlink interface (include/uapi/linux/gtp.h and if_link.h)."""

from pyroute2 import IPRoute
from pyroute2.netlink import NETLINK_ROUTE, NLM_F_ACK, NLM_F_CREATE, NLM_F_EXCL, NLM_F_REQUEST, genlmsg, nla, nlmsg
from pyroute2.netlink.generic import GenericNetlinkSocket
from pyroute2.netlink.nlsocket import NetlinkSocket
from pyroute2.netlink.rtnl import RTM_NEWLINK
from pyroute2.netlink.rtnl.ifinfmsg import ifinfmsg

from gtpspec.adapter import Tunnel

DEVICE = "gtp0"
NEW_TUNNEL, DELETE_TUNNEL = 0, 1


class _NewLink(nlmsg):
    """pyroute2's own link message lacks CREATE_SOCKETS, without which the driver answers no Echo."""

    fields = ifinfmsg.fields
    nla_map = ((3, "IFLA_IFNAME", "asciiz"), (18, "IFLA_LINKINFO", "link_info"))

    class link_info(nla):
        """IFLA_LINKINFO. pyroute2 finds nested attributes by the names of these classes."""

        nla_map = ((1, "IFLA_INFO_KIND", "asciiz"), (2, "IFLA_INFO_DATA", "gtp_data"))

        class gtp_data(nla):
            """IFLA_INFO_DATA of a gtp device."""

            nla_map = ((5, "IFLA_GTP_CREATE_SOCKETS", "uint8"),)


class _TunnelMessage(genlmsg):
    nla_map = (
        (1, "GTPA_LINK", "uint32"),
        (2, "GTPA_VERSION", "uint32"),
        (3, "GTPA_TID", "uint64"),
        (4, "GTPA_PEER_ADDRESS", "ip4addr"),
        (5, "GTPA_MS_ADDRESS", "ip4addr"),
        (6, "GTPA_FLOW", "uint16"),
        (8, "GTPA_I_TEI", "uint32"),
        (9, "GTPA_O_TEI", "uint32"),
    )


def add_device(route: IPRoute) -> int:
    """Make the device in the current namespace, and return its index."""
    data = {"attrs": [("IFLA_GTP_CREATE_SOCKETS", 1)]}
    message = _NewLink()
    message["attrs"] = [
        ("IFLA_IFNAME", DEVICE),
        ("IFLA_LINKINFO", {"attrs": [("IFLA_INFO_KIND", "gtp"), ("IFLA_INFO_DATA", data)]}),
    ]
    with NetlinkSocket(family=NETLINK_ROUTE) as netlink:
        list(netlink.nlm_request(message, RTM_NEWLINK, NLM_F_REQUEST | NLM_F_ACK | NLM_F_CREATE | NLM_F_EXCL))
    return int(route.link_lookup(ifname=DEVICE)[0])


class Tunnels:
    """The tunnels of one device. Use it only inside that device's namespace."""

    def __init__(self, index: int) -> None:
        self._index = index
        self._socket = GenericNetlinkSocket()
        self._socket.bind("gtp", _TunnelMessage)

    def change(self, command: int, tunnel: Tunnel) -> None:
        message = _TunnelMessage()
        message["cmd"] = command
        message["attrs"] = [
            ("GTPA_LINK", self._index),
            ("GTPA_VERSION", tunnel.version),
            ("GTPA_PEER_ADDRESS", tunnel.peer),
            ("GTPA_MS_ADDRESS", tunnel.ue),
        ]
        if tid := int(tunnel.tid or "0", 16):
            message["attrs"] += [("GTPA_TID", tid), ("GTPA_FLOW", tunnel.peer_teid)]
        else:
            message["attrs"] += [("GTPA_I_TEI", tunnel.node_teid), ("GTPA_O_TEI", tunnel.peer_teid)]
        list(self._socket.nlm_request(message, self._socket.prid, NLM_F_REQUEST | NLM_F_ACK))

    def close(self) -> None:
        self._socket.close()
