from pytest_bdd import parsers, then, when

from gtpspec.core.draft import Draft
from gtpspec.tester.port import anything
from tests.toy import BELL, BellMessage


@when(parsers.parse("the bell is sent a message of type {kind:d}"))
def send(world, kind):
    message = BellMessage(kind, seq=world.tester.ids.seq())
    world.exchange = world.port.send(Draft(message, BELL, world.settings.local, world.settings.host))


@then("the bell answers")
def answers(world):
    world.response()


@then("the bell stays silent")
def stays_silent(world):
    world.port.expect_none(world.exchange, anything, "no reply")
