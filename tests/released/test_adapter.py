"""gtpspec.adapter as released."""

import inspect

import pytest

from gtpspec.adapter import Adapter, Tunnel
from tests.released.outside import install_adapter
from tests.support import block, gtpspec, stored, verdicts

METHODS = {
    "__init__": ["settings"],
    "start": [],
    "stop": [],
    "restart": [],
    "trigger": ["name", "facts"],
    "reset": [],
    "open_tunnel": ["tunnel"],
    "close_tunnel": ["tunnel"],
    "trouble": [],
}
TUNNEL = {"version": 1, "node_teid": 100, "peer_teid": 200, "peer": "192.0.2.1", "ue": "198.18.0.1", "tid": ""}


@pytest.mark.slow
def test_the_example_adapter_starts_and_restarts_its_node(tmp_path):
    env, prefix = install_adapter(tmp_path, "lab", "lab_adapter:Lab"), block()
    addresses = ["--host", f"{prefix}.2", "--local", f"{prefix}.1"]
    done = gtpspec("run", "--sut", "lab", *addresses, "29.060/11.4-1", cwd=tmp_path, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    assert verdicts(tmp_path / "gtpspec-out")["29.060/11.4-1"] == "pass"
    assert stored(tmp_path / "gtpspec-out")["node"]["name"] == "Lab GGSN"


@pytest.mark.parametrize("method", METHODS)
def test_a_method_takes_what_released_subclasses_take(method):
    assert list(inspect.signature(getattr(Adapter, method)).parameters) == ["self", *METHODS[method]]


def test_what_a_subclass_inherits():
    settings = object()
    adapter = Adapter(settings)
    assert adapter.settings is settings
    assert adapter.roles[0] == "ggsn"
    assert set(adapter.roles) >= {"ggsn", "sgsn", "relay", "user-plane", "upf"}
    assert (adapter.owns_node, adapter.can_restart, adapter.is_transient) == (False, False, False)
    assert (adapter.triggers, adapter.networks) == (frozenset(), 0)
    assert (adapter.start(), adapter.stop(), adapter.reset(), adapter.trouble()) == ({}, None, False, None)


def test_a_tunnel_has_its_fields_in_order_and_can_be_a_key():
    tunnel = Tunnel(*TUNNEL.values())
    assert {name: getattr(tunnel, name) for name in TUNNEL} == TUNNEL
    assert {tunnel: "open"}[Tunnel(**TUNNEL, apn=0)] == "open"
    assert Tunnel(*TUNNEL.values(), 1).apn == 1
