"""Looks for a form of the request for a session that the node accepts."""

from collections.abc import Callable, Collection

from gtpspec.config.variations import Need, Variation, least, varied
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.runner.attempt import Body
from gtpspec.tester.tester import Tester


def search(tester: Tester, attempt: Callable[[Body], object], needs: Collection[Need]) -> list[Variation] | None:
    """None if no known one is accepted. Each is tried in an attempt of its own, which deletes what it has opened."""
    usual, known = tester.settings, []
    attempt(lambda world: known.extend(world.role.sessions.template.variations(world.sessions.gtp.dispensable_ies)))

    def works(variations: list[Variation]) -> bool:
        opened = []

        def ask(world: World) -> None:
            response = world.port.ask(world.role.request_to_open(Wish()), world.port.rtt.full_wait / 2)
            opened.append(response is not None and response.message.accepted)

        tester.settings = varied(tester.settings, variations)
        try:
            attempt(ask)
        finally:
            tester.settings = usual
        return any(opened)

    return least(([one for one in group if one.need in needs] for group in known), works)
