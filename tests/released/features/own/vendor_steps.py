"""Uses all that docs/scenarios.md promised to a user's steps."""

from gtpspec.steps import Trait, do, phrase


@phrase("it carries vendor data {data}", Trait.NONE, arguments={"data": "[0-9a-f]+"})
def carry_data(world, data):
    assert world.draft is not None
    do(world, f'it also carries Private Extension with value "7ed9 {data}"')


@phrase("it (leaves|goes out)[ with {data}]", Trait.ACTS, arguments={"data": "[0-9a-f]+"})
def send(world, data):
    if data is not None:
        do(world, f"it carries vendor data {data}")
    do(world, "it is sent")


@phrase("the answer fits in {number} octets", Trait.CHECKS)
def fits(world, number):
    size = len(world.answer.frame.data)
    assert size <= int(number, 0), f"{size} octets"


@phrase("the world is as documented")
def is_as_documented(world):
    assert world.settings.reply_wait == 1.5
    assert world.answer.message.name == "Create PDP Context Response"
    assert world.exchange.message.name == "Create PDP Context Request"
