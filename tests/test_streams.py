"""Messages on a TCP path."""

import socket
from contextlib import closing
from types import SimpleNamespace

from gtpspec.core.addresses import Datagram
from gtpspec.core.sockets import Sockets


def test_an_answer_to_a_greeting_does_not_land_inside_a_split_message():
    with socket.create_server(("127.0.0.1", 0)) as server, closing(Sockets()) as sockets:
        node = server.getsockname()
        local = sockets.connect("127.0.0.1", node[0], SimpleNamespace(port=node[1]), 5)
        sockets.send_split(Datagram(local, node, b"request"), 3, lambda: sockets.send(Datagram(local, node, b"answer")))
        sockets.disconnect(local)
        with server.accept()[0] as connection, connection.makefile("rb") as stream:
            assert stream.read() == b"requestanswer"
