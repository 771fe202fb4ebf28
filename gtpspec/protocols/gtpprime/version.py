"""GTP' as steps and commands know it: by its names."""

from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.gtpprime import causes as cause_table
from gtpspec.protocols.gtpprime.message import LATEST_VERSION
from gtpspec.protocols.gtpprime.messages import FORMS
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME

# The capability that stands for each form of header, the latest first.
CAPABILITY_OF_FORM = {form: form.replace("version ", "prime-v").replace(" ", "-") for form in FORMS}


class VersionPrime(GtpVersion):
    """It has one plane, and no tunnels."""

    version = LATEST_VERSION
    control = user = GTP_PRIME
    causes = cause_table
    creates = deletes = ()
    capabilities = (*CAPABILITY_OF_FORM.values(), "tcp", "holding")


VERSION_PRIME = VersionPrime()
