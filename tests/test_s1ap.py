import socket

import pytest

from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError
from gtpspec.sut_adapters.mobile.keys import Milenage
from gtpspec.sut_adapters.mobile.s1ap import S1apDriver, pdus

# TS 35.208, test set 1.
K, OP, OPC, RAND = map(
    bytes.fromhex,
    (
        "465b5ce8b199b49faa5f0a2ee238a6bc",
        "cdc202d5123e20f62b6d676ac72cb318",
        "cd63cb71954a9f4e48a5994e37a02baf",
        "23553cbe9637a89d218ae64dae47bf35",
    ),
)
SQN, AMF = bytes.fromhex("ff9bb4d0b607"), bytes.fromhex("b9b9")
IMSI = "001010000000001"
FACTS = {"imsi": IMSI, "imei": "3512345678901201", "apn": "internet", "pdn-type": "ipv4", "plmn": "00101"}
FACTS |= {"tac": "1", "eci": "257", "enb-address": "127.0.0.1", "enb-teid": "16", "pco": "80000d00"}


def test_milenage_gives_the_standards_test_data():
    usim = Milenage.from_op(K, OP)
    assert usim.opc == OPC
    assert usim.mac(RAND, SQN, AMF).hex() == "4a9ffac354dfafb3"
    assert (usim.res(RAND).hex(), usim.ak(RAND).hex()) == ("a54211d5e3ba50bf", "aa689c648370")
    assert usim.ck(RAND).hex() == "b40ba9a3c58b2a05bbf0d987b21bf8cb"
    assert usim.ik(RAND).hex() == "f769bcd751044604127672711c6d3441"
    assert K.hex() not in repr(usim) and repr(K) not in repr(usim)


class ScriptedMme:
    """The MME's end of S1, for a driver whose one subscriber has these cells after its IMSI."""

    def __init__(self, folder, columns, cells):
        (folder / "subscribers.csv").write_text(f"imsi,{columns}\n{IMSI},{cells}\n")
        with socket.create_server(("127.0.0.1", 0)) as listener:
            radio = {"transport": "tcp", "port": listener.getsockname()[1]}
            settings = Settings(host="127.0.0.1", radio=radio, subscribers=str(folder / "subscribers.csv"))
            self.driver = S1apDriver(settings)
            self.driver.trigger("attach", FACTS)
            listener.settimeout(20)
            self.socket = listener.accept()[0]
        self.socket.settimeout(20)
        assert self.receive()[0] == "S1SetupRequest"

    def receive(self):
        data = self.socket.recv(int.from_bytes(self.socket.recv(4, socket.MSG_WAITALL)), socket.MSG_WAITALL)
        with self.driver._network.lock:
            return pdus.decode(data)

    def send(self, name, ies):
        with self.driver._network.lock:
            data = pdus.encode(name, ies)
        self.socket.sendall(len(data).to_bytes(4) + data)

    def challenge(self):
        """The mobile's answer."""
        self.send("S1SetupResponse", {"RelativeMMECapacity": 1})
        ids = {"MME-UE-S1AP-ID": 7, "ENB-UE-S1AP-ID": self.receive()[1]["ENB-UE-S1AP-ID"]}
        request = b"\x07\x52\0" + RAND + b"\x10" + Milenage(K, OPC).autn(RAND, SQN, AMF)
        self.send("DownlinkNASTransport", ids | {"NAS-PDU": request})
        return self.receive()[1]["NAS-PDU"].hex()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.close()
        self.socket.close()


def failure_of(driver):
    with driver._network.lock:
        return driver._network.lock.wait_for(lambda: driver.failure, 20)


@pytest.mark.parametrize(("column", "key"), [("opc", OPC), ("op", OP)], ids=["opc", "op"])
def test_a_mobile_authenticates_with_the_keys_of_the_subscribers_file(tmp_path, column, key):
    with ScriptedMme(tmp_path, f"k,{column}", f"{K.hex()},{key.hex()}") as mme:
        assert mme.challenge() == "075308a54211d5e3ba50bf"
        assert mme.driver.failure is None


def test_wrong_keys_get_advice_that_does_not_show_them(tmp_path):
    with ScriptedMme(tmp_path, "k,opc", f"{K.hex()},{OP.hex()}") as mme:
        assert mme.challenge() == "075c14"
        advice = failure_of(mme.driver)
    assert "other keys" in advice and K.hex() not in advice and OP.hex() not in advice


def test_a_refused_enb_gets_advice(tmp_path):
    with ScriptedMme(tmp_path, "k,opc", f"{K.hex()},{OPC.hex()}") as mme:
        mme.send("S1SetupFailure", {"Cause": ("misc", "unknown-PLMN")})
        assert "refused the eNB (unknown-PLMN)" in failure_of(mme.driver)


def test_a_mobile_without_keys_gets_advice():
    driver = S1apDriver(Settings(host="127.0.0.1", radio={"transport": "tcp"}))
    driver.trigger("attach", FACTS)
    assert "has no keys" in failure_of(driver)


def test_a_machine_without_sctp_is_told_so(monkeypatch):
    def unsupported(*_):
        raise OSError(93, "Protocol not supported")

    monkeypatch.setattr(socket, "socket", unsupported)
    with pytest.raises(NodeError, match=r"needs SCTP.*modprobe sctp"):
        S1apDriver(Settings(host="127.0.0.1"))
