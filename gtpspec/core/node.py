"""Where the node is."""

from gtpspec.core.protocol import Protocol


class Node:
    """An address for each plane, set or learned from signalling."""

    def __init__(self, host: str = "") -> None:
        self.host = host
        self.known: set[str] = set()  # every address that has been named or written to
        self._planes: dict[Protocol, str] = {}

    def address(self, plane: Protocol) -> str:
        return self._planes.get(plane, self.host)

    def is_placed(self, plane: Protocol) -> bool:
        """Whether its address is known, and not merely taken to be the host's."""
        return plane in self._planes

    def learn(self, plane: Protocol, address: str) -> None:
        """The first address that the node signals stands for the plane."""
        if not self.is_placed(plane) and (":" in address) == (":" in self.host):
            self.place(plane, address)

    def place(self, plane: Protocol, address: str) -> None:
        self._planes[plane] = address
        self.known.add(address)
