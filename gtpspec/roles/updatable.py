"""A node whose contexts the tester can update, so that signalling as well as traffic shows them to be alive."""

from typing import ClassVar

from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.protocols.shared.sessions import ORDINALS, Context
from gtpspec.roles.role import Role


class Updatable(Role):
    """The checks that an Update makes possible."""

    update_procedure: ClassVar[str]  # as a reason names it

    def can_see(self, context: Context | None = None) -> bool:
        return self.traffic.can_ping(context) or self.sessions.prerequisites.trusts("update")

    def check_alive(self, context: Context) -> None:
        if not self.can_see(context):
            raise NotTested(
                f"with neither --ping nor a working {self.update_procedure}, nothing shows whether the context is alive"
            )
        try:
            self.check_traffic(context)
            if self.sessions.prerequisites.trusts("update"):
                self._check_signalling(context)
        except Violation as found:
            ordinal = dict(zip(self.sessions.contexts, ORDINALS, strict=False)).get(context, "other")
            found.expected = f"the {ordinal} context to be as before: {found.expected}"
            found.is_later_effect = True
            raise

    def _check_signalling(self, context: Context) -> None:
        raise NotImplementedError
