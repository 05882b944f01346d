"""The processes and links of the cluster that soak.py breaks. Everything is on loopback."""
import os
import socket
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

ADVERTISED = "127.0.0.2"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


class Link:
    """Forwards a port. While it is cut, nothing passes and nobody is told, as in a partition."""

    def __init__(self, address: tuple[str, int], target: tuple[str, int]) -> None:
        self.server, self.target, self.whole = socket.create_server(address), target, threading.Event()
        self.port = int(self.server.getsockname()[1])
        self.whole.set()
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self) -> None:
        with suppress(OSError):
            while True:
                threading.Thread(target=self.join, args=(self.server.accept()[0],), daemon=True).start()

    def join(self, near: socket.socket) -> None:
        with near, suppress(OSError), socket.create_connection(self.target) as far:
            back = threading.Thread(target=self.pump, args=(far, near), daemon=True)
            back.start()
            self.pump(near, far)
            back.join()

    def pump(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 16):
                self.whole.wait()
                sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self.whole.set()
        with suppress(OSError):
            self.server.shutdown(socket.SHUT_RDWR)
        self.server.close()


class Silo:
    """A silo that others reach, and that reaches the database, through links."""

    def __init__(self, cluster: "Cluster", workers: int) -> None:
        port, gateway = free_port(), free_port()
        self.peers = Link((ADVERTISED, port), ("127.0.0.1", port))
        self.clients = Link((ADVERTISED, gateway), ("127.0.0.1", gateway))
        self.database = Link(("127.0.0.1", 0), (cluster.server["host"], int(cluster.server["port"])))
        self.process, self.log = cluster.start(
            "silo", "--workers", str(workers), "--dashboard-port", "0", "--port", str(port), "--gateway-port", str(gateway),
            "--advertise", ADVERTISED, "--cluster", f"{cluster.connection};Port={self.database.port}")

    def has_worked(self) -> bool:
        return "finished after" in self.log.read_text()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        for link in self.peers, self.clients, self.database:
            link.close()


class Cluster:
    """Two silos and a client, on a database of their own."""

    def __init__(self, sfls: str, folder: Path, workers: int) -> None:
        self.sfls, self.folder, self.workers, self.started = sfls, folder, workers, 0
        self.silos: list[Silo] = []
        self.client: subprocess.Popen[bytes] | None = None
        server = os.environ["SFLS_TEST_POSTGRES"]
        self.server = {key.lower(): value for key, value in (part.split("=", 1) for part in server.split(";") if part)}
        self.database = f"sfls_soak_{os.getpid()}"
        self.sql(f"CREATE DATABASE {self.database}", self.server["database"])
        self.connection = f"{server};Database={self.database}"
        self.environment = {**os.environ, "SFLS_CLUSTER": self.connection}

    def sql(self, query: str, database: str | None = None) -> str:
        server = ["-h", self.server["host"], "-p", self.server["port"], "-U", self.server["username"]]
        return subprocess.check_output(
            ["psql", "-AtX", *server, database or self.database, "-c", query],
            env={**os.environ, "PGPASSWORD": self.server.get("password", "")}, text=True).strip()

    def start(self, *args: str) -> tuple["subprocess.Popen[bytes]", Path]:
        self.started += 1
        log = self.folder / f"{args[0]}-{self.started}.log"
        with open(log, "w") as errors:
            process = subprocess.Popen([self.sfls, *args], cwd=self.folder, env=self.environment, stdout=subprocess.DEVNULL, stderr=errors)
        return process, log

    def run(self, *args: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([self.sfls, *args], cwd=self.folder, env=self.environment, capture_output=True, text=True)

    def replenish(self) -> None:
        """What a supervisor would do."""
        for silo in [silo for silo in self.silos if silo.process.poll() is not None]:
            silo.kill()
            self.silos.remove(silo)
        while len(self.silos) < 2:
            self.silos.append(Silo(self, self.workers))
        if self.client is None or self.client.poll() not in (None, 0):
            self.client, _ = self.start("sweep", "soak.yaml", "--grow")

    def kill_client(self) -> None:
        if self.client is not None:
            self.client.kill()
            self.client.wait()
        self.client = None

    def results(self) -> int:
        return int(self.sql("SELECT count(*) FROM records WHERE kind LIKE 'result/%'"))

    def finished(self) -> bool:
        return self.client is not None and self.client.poll() == 0

    def close(self) -> None:
        self.kill_client()
        for silo in self.silos:
            silo.kill()
        self.sql(f"DROP DATABASE {self.database} WITH (FORCE)", self.server["database"])
