"""Real PostgreSQL on loopback."""

import os
import shutil
import subprocess
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
import psycopg
import pytest

from tests.needs import program
from tests.servers.kafka import free_port

PASSWORD = "pg-secret-7f3a"


def _programs() -> Path:
    """Debian keeps the server's programs off PATH, in a folder for each version."""
    found = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    newest = max(found, key=lambda path: float(path.parents[1].name), default=None)
    return (newest or Path(program("initdb")).resolve()).parent


class Postgres:
    """After `stop`, `start` brings it back at the same address with the same data."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.port = folder, free_port()
        self._user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        self._programs = _programs()
        if self._user:
            shutil.chown(folder, self._user)
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        login = ["--username=stowline", "--pwfile=password", "--auth=scram-sha-256"]
        self._run("initdb", "--no-sync", "--encoding=UTF8", "--locale=C", *login)

    def start(self) -> None:
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories="
        self._run("pg_ctl", "start", "--wait", "--log=log", "-o", options)

    def stop(self) -> None:
        """As in a crash: the next start recovers from the log."""
        try:
            self._run("pg_ctl", "stop", "--wait", "--mode=immediate")
        except RuntimeError:
            if (self.folder / "data/postmaster.pid").exists():
                raise

    def fill_disk(self) -> None:
        """Until its next start, every write to a file fails."""
        if not shutil.which("prlimit"):
            pytest.skip("prlimit is not installed")
        server = psutil.Process(int((self.folder / "data/postmaster.pid").read_text().split()[0]))

        def limit(process: psutil.Process) -> bool:
            command = ["prlimit", f"--pid={process.pid}", "--fsize=0:"]
            return subprocess.run(command, user=self._user, capture_output=True).returncode == 0

        assert limit(server)
        for child in server.children():
            limit(child)  # It may have ended meanwhile.

    def url(self, name: str) -> str:
        return f"postgresql://stowline:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def new_database(self, encoding: str = "UTF8") -> str:
        name = f"d{uuid.uuid4().hex}"
        self._execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}'")
        return self.url(name)

    def disconnect(self, url: str) -> None:
        sessions = f"pg_stat_activity WHERE datname = '{url.rpartition('/')[2]}'"
        self._execute(f"SELECT pg_terminate_backend(pid) FROM {sessions}")

    def set_read_only(self, on: bool) -> None:
        """As a demoted primary: its connections stay open, and refuse to write."""
        setting = f"ALTER SYSTEM SET default_transaction_read_only = {on}"
        self._execute(setting, "SELECT pg_reload_conf()")

    def replace(self, url: str, dump: str) -> None:
        """Put a restored `dump` in the place of a database, whoever is using it."""
        with psycopg.connect(copy := self.new_database()) as connection:
            connection.execute(dump.encode())
        old, new = url.rpartition("/")[2], copy.rpartition("/")[2]
        self._execute(
            f"ALTER DATABASE {old} ALLOW_CONNECTIONS false",
            f"DROP DATABASE {old} WITH (FORCE)",
            f"ALTER DATABASE {new} RENAME TO {old}",
        )

    def _execute(self, *statements: str) -> None:
        writable = "-c default_transaction_read_only=off"
        with psycopg.connect(self.url("postgres"), autocommit=True, options=writable) as connection:
            for statement in statements:
                connection.execute(statement.encode())

    def dump(self, url: str) -> str:
        """As plain SQL, without the lines that only `psql` understands."""
        command = [str(self._programs / "pg_dump"), "--inserts", "--no-owner", url]
        lines = subprocess.check_output(command, text=True).splitlines(keepends=True)
        return "".join(line for line in lines if line.strip() and not line.startswith(("\\", "--")))

    def _run(self, program: str, *words: str) -> None:
        command = [str(self._programs / program), "--pgdata=data", *words]
        done = subprocess.run(
            command, cwd=self.folder, user=self._user, capture_output=True, text=True
        )
        if done.returncode:
            log = self.folder / "log"
            tail = log.read_text()[-2000:] if log.exists() else ""
            raise RuntimeError(f"{program} failed:\n{done.stderr}{tail}")


@contextmanager
def real_postgres() -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory(prefix="stowline-postgres-") as folder:
        server = Postgres(Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.stop()
