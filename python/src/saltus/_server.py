"""A server in a process of its own, for this program alone."""

import re
import secrets
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Self

from saltus import _java
from saltus._errors import SaltusError

START_SECONDS = 120


class LocalServer:
    """Listens on a free loopback port, and ends when it is closed or this program does.

    The flags are those of `saltus serve`, such as `--max-states=5000`. Clients need `token`.
    """

    def __init__(self, *flags: str, token: str | None = None) -> None:
        self.token = token or secrets.token_hex(16)
        words, environment = _java.command("-Dsaltus.endsWithInput=true")
        self._folder = tempfile.TemporaryDirectory(prefix="saltus-", ignore_cleanup_errors=True)
        self._log = Path(self._folder.name, "server.log")
        tokens = Path(self._folder.name, "tokens")
        tokens.write_text(self.token)
        # As variables, so that a flag can override them.
        environment |= {
            "SALTUS_PORT": "0",
            "SALTUS_TOKEN_FILE": str(tokens),
            "SALTUS_WARM_UP_TIME": "0s",
            "SALTUS_DRAIN_TIME": "0s",
            "SALTUS_MAX_CALL_TIME": "24h",
        }
        with self._log.open("wb") as log:
            # In a session of its own, so that Ctrl-C stops a call and not the server.
            self._process = subprocess.Popen(
                [*words, "serve", *flags],
                env=environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            self.address = f"localhost:{self._await_port()}"
        except BaseException:
            self.close()
            raise

    def _await_port(self) -> int:
        end = time.monotonic() + START_SECONDS
        while self._process.poll() is None and time.monotonic() < end:
            if found := re.search(r'listening.*?[" ]port"?[:=](\d+)\D', self.log()):
                return int(found[1])
            time.sleep(0.02)
        raise SaltusError(f"The server did not start:\n{self.log()}")

    def log(self) -> str:
        """What the server has logged so far."""
        return self._log.read_text(encoding="utf-8", errors="replace")

    def close(self) -> None:
        """Stops at once. To a client this looks like a replica that died."""
        with self._process:
            self._process.kill()
        self._folder.cleanup()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
