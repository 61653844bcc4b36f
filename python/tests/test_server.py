import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
import saltus
from saltus.v1 import problem_pb2

DECAY = saltus.Problem(problem_pb2.Problem(model={"states": [{"name": "x", "initial": "1", "derivative": "-x"}]}))


def test_a_local_server_refuses_other_users() -> None:
    with (
        saltus.LocalServer() as server,
        saltus.Client(server.address) as stranger,
        pytest.raises(saltus.AuthenticationError),
    ):
        stranger.validate(DECAY)


def test_a_bad_flag_is_reported() -> None:
    with pytest.raises(saltus.SaltusError, match="--no-such-flag"):
        saltus.local("--no-such-flag")


def test_a_token_does_not_leave_the_machine_unencrypted() -> None:
    with pytest.raises(ValueError, match="unencrypted"):
        saltus.Client("127.0.0.1.invalid:50051", token="a-token-for-these-tests")


def test_mutual_tls(tmp_path: Path) -> None:
    cert, key = tmp_path / "tls.crt", tmp_path / "tls.key"
    names = ["-subj", "/CN=saltus.test", "-addext", "subjectAltName=DNS:saltus.test"]
    making = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *names, "-out", cert, "-keyout", key]
    subprocess.run(list(map(str, making)), check=True, capture_output=True)

    with (
        saltus.LocalServer(f"--tls-cert={cert}", f"--tls-key={key}", f"--tls-client-ca={cert}") as server,
        saltus.Client(
            server.address,
            token=server.token,
            ca_cert=cert,
            client_cert=cert,
            client_key=key,
            server_name="saltus.test",
        ) as client,
    ):
        assert client.validate(DECAY).states == ["x"]


def test_the_server_ends_with_a_program_that_is_killed() -> None:
    program = "import os, saltus; s = saltus.LocalServer(); print(s.address, flush=True); os._exit(1)"
    address = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    port = int(address.rpartition(":")[2])

    with pytest.raises(ConnectionError):
        for _ in range(600):
            socket.create_connection(("127.0.0.1", port)).close()
            time.sleep(0.1)
