"""The procedures of each role in `config.roles`."""

from gtpspec.config.settings import Settings
from gtpspec.roles.base_station import BaseStation, Gnb
from gtpspec.roles.cgf import Cgf
from gtpspec.roles.ggsn import Ggsn
from gtpspec.roles.mme import Mme
from gtpspec.roles.pgw import Pgw
from gtpspec.roles.pgw_on_s2b import PgwOnS2b
from gtpspec.roles.relay import Relay
from gtpspec.roles.sgsn import Sgsn
from gtpspec.roles.sgw import Sgw
from gtpspec.roles.upf import Upf
from gtpspec.roles.user_plane import UserPlane
from gtpspec.tester.procedures import Procedures

PROCEDURES: dict[str, type[Procedures]] = {
    "ggsn": Ggsn,
    "sgsn": Sgsn,
    "pgw": Pgw,
    "sgw": Sgw,
    "mme": Mme,
    "relay": Relay,
    "user-plane": UserPlane,
    "upf": Upf,
    "cgf": Cgf,
    "gnb": Gnb,
    "enb": BaseStation,
}
_ON_INTERFACE: dict[str, type[Procedures]] = {"s2b": PgwOnS2b}


def procedures_of(settings: Settings) -> type[Procedures]:
    return _ON_INTERFACE.get(settings.interface) or PROCEDURES[settings.role]
