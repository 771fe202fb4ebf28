import pytest

from tests.faults import kit
from tests.faults.kit import user
from tests.support import having, in_namespace, need, served, stored, verdicts

pytestmark = pytest.mark.slow

CLAUSES = ("29.060/7.2.1-1", "29.060/11.1.1-1", "29.060/6-10", "29.281/7.3.1-1", "29.281/7.3.1-2", "29.060/7.3.1-2")
# The tester, at 172.17.0.2, reaches the node through a router that translates its address.
NETWORK = """set -e
mount -t tmpfs none /run
for name in tester node; do ip netns add $name; ip link add $name type veth peer eth0 netns $name; done
ip address add 172.17.0.1/24 dev tester; ip link set tester up
ip address add 192.0.2.1/24 dev node; ip link set node up
ip -n tester address add 172.17.0.2/24 dev eth0; ip -n tester link set eth0 up
ip -n tester route add default via 172.17.0.1
ip -n node address add 192.0.2.2/24 dev eth0; ip -n node link set eth0 up
echo 1 > /proc/sys/net/ipv4/ip_forward
nft 'add table ip t; add chain ip t c {{ type nat hook postrouting priority 100; }}'
nft 'add rule ip t c oifname "node" {rule}'
mkfifo ready; ip netns exec node gtpspec serve --bind 192.0.2.2 > ready &
read line < ready
ip netns exec tester gtpspec run --quick --host 192.0.2.2 --ping 198.51.100.1 --reply-wait 0.4 {clauses}
"""


@pytest.mark.parametrize("rule", ["masquerade", "masquerade fully-random"])
def test_behind_nat_the_tester_says_so_and_blames_nobody(tmp_path, rule):
    need("nft")
    (tmp_path / "network.sh").write_text(NETWORK.format(rule=rule, clauses=" ".join(CLAUSES)))
    done = in_namespace("unshare -m bash network.sh", tmp_path)
    assert (done.returncode, "NAT" in done.stdout) == (3, True), done.stdout + done.stderr
    assert stored(tmp_path / "gtpspec-out")["findings"] == []
    assert [verdicts(tmp_path / "gtpspec-out")[name] for name in CLAUSES] == ["pass", *["inconclusive"] * 5]


def test_a_user_plane_nearby_that_sends_no_notice_is_not_excused_by_nat():
    with served(kit.withholds(user(26, 31)), role="user-plane") as node:
        result = node.run("29.281/7.3.1-1", role="user-plane", reply_wait=0.2)
    assert having(result, "fail") == {"29.281/7.3.1-1"}


def test_direct_puts_missing_notices_down_to_the_node():
    with served(kit.withholds(kit.on(3, 26, 31, 255))) as node:  # a G-PDU would show that the way in is open
        del node.profile["ping"]
        doubted, sure = (node.run("29.281/7.3.1-1", reply_wait=0.2, direct=direct) for direct in (False, True))
    assert (having(doubted, "inconclusive"), having(sure, "fail")) == ({"29.281/7.3.1-1"}, {"29.281/7.3.1-1"})
