"""Looks for a form of the request for a session that the node accepts."""

from collections.abc import Callable, Collection

from gtpspec.config.variations import Group, Need, Variation, least, varied
from gtpspec.runner.attempt import Body
from gtpspec.tester.tester import Tester


class Search:
    """Tries each form in an attempt of its own, which deletes what it has opened."""

    def __init__(self, tester: Tester, attempt: Callable[[Body], object]) -> None:
        self.tester, self._attempt = tester, attempt
        self.known: list[Group] = []
        self._is_hopeless = False
        attempt(lambda world: self.known.extend(world.procedures.variations()))

    def among(self, needs: Collection[Need]) -> list[Variation] | None:
        """None if the node accepts none of them."""
        return least(([one for one in group if one.need in needs] for group in self.known), self._works)

    def _works(self, variations: list[Variation]) -> bool:
        if self._is_hopeless:
            return False
        tester = self.tester
        answers: list[bool | None] = [False]
        usual, tester.settings = tester.settings, varied(tester.settings, variations)
        try:
            self._attempt(lambda world: answers.append(world.procedures.takes_a_session()))
        finally:
            tester.settings = usual
        self._is_hopeless = answers[-1] is None
        return bool(answers[-1])
