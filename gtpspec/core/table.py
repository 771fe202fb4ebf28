from collections import OrderedDict
from collections.abc import Container
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Table(OrderedDict[K, V]):
    """Forgets its oldest entry when it is full."""

    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit = limit

    def put(self, key: K, value: V) -> None:
        size = len(self)
        self[key] = value
        if len(self) == size:
            self.move_to_end(key)
        elif size >= self.limit:
            self.popitem(last=False)

    def drop_values(self, values: Container[V]) -> None:
        for key in [key for key, value in dict.items(self) if value in values]:  # in any order, which is quicker
            del self[key]
