#!/usr/bin/env python3
"""Records what a release stores and prints, for ReleaseTests. Run it once for each release, and never on a recorded one.

Usage: record.py HOST FOLDER, with the server of `.ci/postgres start` in the environment.
HOST is the release's portfolio example, which has every command and a kind of its own. FOLDER has the experiments under inputs/.
"""
import gzip
import json
import os
import platform
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

EXTENDED = ["half-data", "half-inventory", "half-own"]
UNFINISHED = [*EXTENDED, "unstarted", "killed"]
FINISHED = ["finished", "defaults"]
MODELS = {
    "fairness-table": ("people.csv", "fairness --label ok --group sex"),
    "fairness-libsvm": ("two.libsvm", "fairness --group 1 --parity true-positive --loss logistic --scale maxabs"),
    "classes-table": ("people.csv", "neyman-pearson --label region --limits 1.9"),
    "classes-libsvm": ("three.libsvm", 'neyman-pearson --limits 1.5 --intercept --costs {"1":{"3":2}}'),
}

HOST, FOLDER = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
SERVER = dict(part.split("=") for part in os.environ["SFLS_TEST_POSTGRES"].split(";"))
os.environ.update(PGHOST=SERVER["Host"], PGPORT=SERVER["Port"], PGUSER=SERVER["Username"], PGPASSWORD=SERVER["Password"])


def start(*args: str) -> "subprocess.Popen[str]":
    return subprocess.Popen([HOST, *args], cwd=FOLDER / "inputs", stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(process: "subprocess.Popen[str]") -> str:
    out, error = process.communicate()
    if process.returncode not in (0, 3):
        sys.exit(f"{process.args!r} failed: {error}")
    return out


def run(*args: str) -> str:
    return finish(start(*args))


def start_silo(where: list[str]) -> "subprocess.Popen[str]":
    silo = start("silo", "--workers", "1", "--dashboard-port", "0", *where)
    assert silo.stderr is not None and any("is ready" in line for line in silo.stderr)
    return silo


def printed(name: str, where: list[str]) -> dict[str, Any]:
    campaign = json.loads(run("results", name, "--json", *where))
    done = [trial["id"] for trial in campaign["trials"] if trial["state"] == "completed"]
    return {"campaign": campaign, "trials": {id: json.loads(run("results", name, "--trial", id, "--json", *where)) for id in done}}


def record_store(kind: str, where: list[str], copy: Callable[[], None]) -> None:
    silo = start_silo(where)
    for name in FINISHED + EXTENDED:
        run("sweep", f"{name}.yaml", *where)

    # The one worker is busy with this campaign, so the others stay as they are left until the kill.
    run("sweep", "killed.yaml", "--detach", *where)
    while not any(trial["steps"] > 100 for trial in json.loads(run("results", "killed", "--json", *where))["trials"]):
        time.sleep(0.1)
    commands = [start("extend", name, "--steps", "200", *where) for name in EXTENDED]
    for command in [*commands, start("sweep", "unstarted.yaml", "--detach", *where)]:
        finish(command)
    silo.kill()
    silo.wait()
    copy()

    stored = {name: printed(name, where) for name in FINISHED + UNFINISHED}
    assert all(stored[name]["campaign"]["state"] == "running" for name in UNFINISHED)
    silo = start_silo(where)
    for name in UNFINISHED:
        run("sweep", f"{name}.yaml", *where)
    silo.terminate()
    silo.wait()
    write(f"{kind}.json.gz", json.dumps({"stored": stored, "resumed": {name: printed(name, where) for name in UNFINISHED}}).encode())


def write(name: str, content: bytes) -> None:
    (FOLDER / name).write_bytes(gzip.compress(content, mtime=0))


def copy_sqlite(work: Path) -> None:
    with sqlite3.connect(work / "store" / "store.db") as store:
        store.execute("VACUUM INTO ?", (str(work / "copy.db"),))
    write("store.db.gz", (work / "copy.db").read_bytes())


def copy_postgres(database: str) -> None:
    dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--exclude-table-data=silos", database])
    # Lines that start with a backslash are for psql, which the tests do not use.
    write("postgres.sql.gz", b"\n".join(line for line in dump.splitlines() if not line.startswith(b"\\")))


def record_models(work: Path) -> None:
    (FOLDER / "models").mkdir()
    outputs: dict[str, Any] = {}
    for name, (data, flags) in MODELS.items():
        run("solve", *flags.split(), "--data", data, "--steps", "300", "--batch", "4", "--out", str(work))
        model = str(shutil.copy(work / "model.json", FOLDER / "models" / f"{name}.json"))
        commands = [["predict", "--scores"], ["evaluate"], *([["predict", "--randomised", "--seed", "7"]] if "fair" in name else [])]
        outputs[name] = [{"args": args, "data": data, "json": json.loads(run(*args, model, data, "--json"))} for args in commands]
    write("models.json.gz", json.dumps(outputs).encode())


def record_platform() -> None:
    """What decides the last bits: the vector instructions, and the C library, whose exp and log the runtime calls."""
    flags = Path("/proc/cpuinfo").read_text().split()
    facts = {"machine": platform.machine(), "avx2": "avx2" in flags, "avx512": "avx512f" in flags, "glibc": platform.libc_ver()[1]}
    (FOLDER / "platform.json").write_text(json.dumps(facts) + "\n")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        work, database = Path(scratch), f"release_{os.getpid()}"
        record_models(work)
        record_store("embedded", ["--store", str(work / "store")], lambda: copy_sqlite(work))
        subprocess.check_call(["createdb", database])
        connection = ";".join(f"{key}={value}" for key, value in {**SERVER, "Database": database}.items())
        record_store("postgres", ["--cluster", connection], lambda: copy_postgres(database))
        record_platform()


main()
