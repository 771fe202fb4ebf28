"""The subscribers that a lab has provisioned."""

from typing import NamedTuple


class Subscriber(NamedTuple):
    imsi: str
    msisdn: str = ""
    imei: str = ""
    user: str = ""
    password: str = ""
    address: str = ""  # a static one, which its Create asks for
