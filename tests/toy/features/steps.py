from pytest_bdd import parsers, then, when

from gtpspec.core.conversation import anything
from gtpspec.core.draft import Draft
from tests.toy import BELL, BellMessage


@when(parsers.parse("the bell is sent a message of type {kind:d}"))
def send(world, kind):
    message = BellMessage(kind, seq=world.bench.ids.seq())
    world.exchange = world.talk.send(Draft(message, BELL, world.settings.local, world.settings.host))


@then("the bell answers")
def answers(world):
    world.response()


@then("the bell stays silent")
def stays_silent(world):
    world.talk.expect_none(world.exchange, anything, "no reply")
