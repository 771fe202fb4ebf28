"""An adapter with whatever it raises turned into an error that names it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from gtpspec.adapter import Adapter
from gtpspec.errors import GtpspecError, NodeError

_HOOKS = (
    "start",
    "stop",
    "restart",
    "trigger",
    "trigger_failure",
    "reset",
    "open_tunnel",
    "close_tunnel",
    "trouble",
    "node_files",
    "stored_records",
)


def guarded(adapter: Adapter, name: str) -> Adapter:
    def guard(hook: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(hook)
        def call(*arguments: Any) -> Any:
            try:
                return hook(*arguments)
            except GtpspecError:
                raise
            except Exception as error:
                raise NodeError(
                    f"the adapter {name} failed in {hook.__name__}(): {type(error).__name__}: {error}"
                ) from None

        return call

    for hook in _HOOKS:
        setattr(adapter, hook, guard(getattr(adapter, hook)))
    return adapter
