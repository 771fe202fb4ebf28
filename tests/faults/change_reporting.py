"""Faults in a GGSN's handling of MS Info Change Notification."""

from gtpspec.protocols.gtp import causes, elements, types
from tests.faults import kit

fault = kit.faults_of()
REQUEST, RESPONSE = types.MS_INFO_CHANGE, types.MS_INFO_CHANGE_RESPONSE

fault(
    "29.060/7.5B.1.1-1",
    "a notification is looked up by its TEID alone",
    kit.refuses(kit.control(REQUEST, where=lambda got: not got.message.teid), causes.NON_EXISTENT),
)
fault(
    "29.060/7.5B.1.2-1",
    "the response to a notification lacks the Linked NSAPI",
    kit.sends(kit.control(RESPONSE), kit.without(elements.NSAPI)),
)
fault(
    "29.060/7.5B.1.2-2",
    "every notification is accepted",
    kit.sends(kit.control(RESPONSE, cause=causes.IMSI_NOT_KNOWN), kit.cause(causes.ACCEPTED)),
)
