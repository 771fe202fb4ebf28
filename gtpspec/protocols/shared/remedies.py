"""What the cause in a refusal of a valid first request means, and which setting cures it."""

from typing import NamedTuple

from gtpspec.config.settings import Settings


class Remedy(NamedTuple):
    """{apn}, {subscribers}, {credentials} and {ue_pool} are filled in from the settings."""

    meaning: str
    action: str


SET_RELEASE = "Set --release to the node's own, or leave IEs out with request.omit"
TRY_LATER = "Free some sessions on the node, or try again later"
SEE_LOG = "Its log should say why"
UNKNOWN = Remedy("No setting is known to cure this", SEE_LOG)


def explain(remedy: Remedy, settings: Settings) -> str:
    return f"{remedy.meaning}. {remedy.action}.".format(
        apn=settings.apn,
        ue_pool=settings.ue_pool,
        subscribers=_about_subscribers(settings),
        credentials=_about_credentials(settings),
    )


def _about_subscribers(settings: Settings) -> str:
    if settings.subscribers:
        return "Check that the rows of --subscribers are provisioned, with their MSISDN and IMEI"
    if settings.imsis:
        return "Check that --imsis are provisioned, and use --subscribers if the MSISDN or IMEI must match too"
    return "Name provisioned subscribers with --imsis FIRST-LAST or --subscribers FILE.csv"


def _about_credentials(settings: Settings) -> str:
    other = "chap" if settings.auth == "pap" else "pap"
    if settings.user:
        return f"Check --user and --password, or try --auth {other}"
    if settings.subscribers:
        return f"Check the user and password columns of --subscribers, set --user and --password, or try --auth {other}"
    return "Set --user and --password (or GTPSPEC_PASSWORD), and --auth chap if it wants CHAP"
