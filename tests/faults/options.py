"""Faults in protocol configuration options and TFTs, which a GGSN and a PGW can both have."""

from gtpspec.core.addresses import pack_address
from gtpspec.protocols.gtp import elements as v1
from gtpspec.protocols.gtpv2c import elements as v2
from gtpspec.protocols.shared import pco
from gtpspec.reference import apns
from tests.faults import kit
from tests.faults.fields import has_unknown_ipcp_option, one_nak_for_each_option
from tests.faults.gtpv2.kit import pgw, recause, rejects
from tests.faults.gtpv2.kit import v2 as in_version_2

CREATED = {"ggsn": (kit.control(17), v1.PCO), "pgw": (in_version_2(33), v2.PCO)}
ONE_SERVER = {"dns": apns.DNS[:1]}


def answers(role, change):
    """change(entries) gives the entries of the PCO that the node sends."""
    is_created, kind = CREATED[role]

    def edit(out):
        element = out.message.find(kind)
        element.value = pco.encode(change(pco.parse(element.value)))

    return kit.sends(lambda out: is_created(out) and out.message.find(kind), edit)


def ipcp(role, change):
    return answers(role, lambda entries: [e._replace(content=change(e.content)) if e.protocol == pco.IPCP else e
                                          for e in entries])  # fmt: skip


def with_one_server(packet):
    parsed = pco.Ipcp.parse(packet)
    return parsed._replace(options={k: v for k, v in parsed.options.items() if k != pco.SECONDARY_DNS}).encode()


def padded(packet):
    shorter = with_one_server(packet)
    return (packet[:4] + shorter[4:]).ljust(len(packet), b"\0")


def has_one_server(role):
    second = pack_address(apns.DNS[1])
    return answers(role, lambda entries: [entry for entry in entries if entry.content != second])


def asks(test):
    return in_version_2(32, where=lambda got: any(map(test, pco.parse(got.message.value(v2.PCO)))))


for role in CREATED:
    fault, name = kit.faults_of(role=role), role.upper()
    pads = f"{name} with one DNS server pads its IPCP answer to the length for two"
    fault("24.008/10.5.6.3-7", pads, ipcp(role, padded), has_one_server(role), **ONE_SERVER)
    fault("24.008/10.5.6.3-7", f"{pads}, with no dns setting", ipcp(role, padded), lacks="dns")
    fault(
        "24.008/10.5.6.3-7",
        f"{name} pads the IPCP entry behind the packet",
        ipcp(role, lambda packet: with_one_server(packet).ljust(len(packet), b"\0")),
        lacks="dns",
    )
    kit.variant(
        f"{name} with one DNS server", ipcp(role, with_one_server), has_one_server(role), role=role, **ONE_SERVER
    )

pgw("24.008/10.5.6.3-1", "PGW answers IPCP with identifier 1", ipcp("pgw", lambda p: p[:1] + b"\1" + p[2:]))
pgw(
    "24.008/10.5.6.3-3",
    "PGW gives no link MTU",
    answers("pgw", lambda es: [e for e in es if e.protocol != pco.LINK_MTU]),
)
pgw("24.008/10.5.6.3-5", "PGW refuses an unknown container", rejects(asks(lambda e: 0x100 < e.protocol < 0x8000), 69))
pgw("29.061/11.2.1.2.1-1", "PGW refuses an unknown IPCP option", rejects(asks(has_unknown_ipcp_option), 92))
pgw("29.061/11.2.1.2.1-2", "PGW sends one Nak for each option", answers("pgw", one_nak_for_each_option))
pgw("24.008/6.1.3-4", "PGW has one cause for every faulty TAD", recause(77, 98, 69))
pgw(
    "24.008/6.1.3-5",
    "PGW tries the filter of the highest precedence value first",
    kit.after(
        "add_bearer",
        lambda _, __, c, *ends: setattr(c, "filters", [f._replace(precedence=-f.precedence) for f in c.filters]),
    ),
)
