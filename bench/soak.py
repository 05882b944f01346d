#!/usr/bin/env python3
"""Kills a cluster's processes at random during one campaign, and compares every trial with an unbroken run.

Usage: soak.py SFLS_STAGED [--kills 50] [--trials 500] [--seed 1]
SFLS_STAGED is tests/Sfls.StagedHost, published: the sfls commands, with a problem that sleeps in every step. Its trials
last over 3 s on any machine, so they are killed both before and after checkpoints.
Needs psql, and SFLS_TEST_POSTGRES from `eval "$(.ci/postgres start)"`. Exits 1 if a trial is lost, duplicated or changed.
"""
import argparse
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import closing
from pathlib import Path

SILOS, PATIENCE = 2, 300
COMPARED = ("objective", "max_violation", "feasible", "steps", "passes")


class Cluster:
    def __init__(self, sfls, folder):
        self.sfls, self.folder, self.silos, self.client, self.started = sfls, folder, {}, None, 0
        server = os.environ["SFLS_TEST_POSTGRES"]
        self.server = {key.lower(): value for key, value in (part.split("=", 1) for part in server.split(";") if part)}
        self.database = f"sfls_soak_{os.getpid()}"
        self.sql(f"CREATE DATABASE {self.database}", self.server["database"])
        self.environment = {**os.environ, "SFLS_CLUSTER": f"{server};Database={self.database}"}

    def sql(self, query, database=None):
        return subprocess.check_output(
            ["psql", "-AtX", "-h", self.server["host"], "-p", self.server["port"], "-U", self.server["username"], database or self.database, "-c", query],
            env={**os.environ, "PGPASSWORD": self.server.get("password", "")}, text=True).strip()

    def start(self, *args):
        self.started += 1
        log = self.folder / f"{args[0]}-{self.started}.log"
        with open(log, "w") as errors:
            return subprocess.Popen([self.sfls, *args], cwd=self.folder, env=self.environment, stdout=subprocess.DEVNULL, stderr=errors), log

    def replenish(self):
        self.silos = {process: log for process, log in self.silos.items() if process.poll() is None}
        while len(self.silos) < SILOS:
            process, log = self.start("silo", "--workers", "2", "--dashboard-port", "0")
            self.silos[process] = log
        if self.client is None or self.client.poll() not in (None, 0):
            self.client, _ = self.start("sweep", "soak.yaml")

    def results(self):
        return int(self.sql("SELECT count(*) FROM records WHERE kind LIKE 'result/%'"))

    def finished(self):
        return self.client is not None and self.client.poll() == 0

    def all_silos_work(self):
        return all("finished after" in log.read_text() for log in self.silos.values())

    def wait(self, condition):
        began = time.monotonic()
        while not (condition() or self.finished()):
            if time.monotonic() - began > PATIENCE:
                sys.exit(f"The campaign is stuck. The logs are in {self.folder}.")
            self.replenish()
            time.sleep(0.1)

    def close(self):
        for process in filter(None, [*self.silos, self.client]):
            process.kill()
            process.wait()
        self.sql(f"DROP DATABASE {self.database} WITH (FORCE)", self.server["database"])


def strike(cluster, chance):
    """Kills something, and gives its name and the seconds until a full set of silos has each finished a trial again."""
    victim = chance.choices(["one silo", "all silos", "the client"], weights=[6, 2, 2])[0]
    silos = list(cluster.silos)
    doomed = {"one silo": [chance.choice(silos)], "all silos": silos, "the client": [cluster.client]}[victim]
    began = time.monotonic()
    for process in doomed:
        process.kill()
        process.wait()
    cluster.replenish()
    before = cluster.results()
    cluster.wait(lambda: cluster.all_silos_work() and cluster.results() > before)
    return victim, time.monotonic() - began


def trials_of(sfls, folder, *args, environment=None):
    return json.loads(subprocess.run([sfls, *args, "--json"], cwd=folder, env=environment, capture_output=True, text=True).stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sfls", type=os.path.abspath)
    for name, default in ("kills", 50), ("trials", 500), ("seed", 1):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    chance, folder = random.Random(options.seed), Path(tempfile.mkdtemp(prefix="sfls-soak-"))
    (folder / "soak.yaml").write_text(json.dumps({
        "problem": {"kind": "staged", "sleep": 10}, "solver": {"method": "sfls", "inner": 30},
        "budget": {"steps": 320}, "grid": {"seed": list(range(options.trials))}}))

    recoveries = defaultdict(list)
    with closing(Cluster(options.sfls, folder)) as cluster:
        cluster.replenish()
        cluster.wait(cluster.all_silos_work)
        for kill in range(1, options.kills + 1):
            time.sleep(chance.uniform(0, 0.5))
            if cluster.finished():
                sys.exit(f"The campaign ended after {kill - 1} kills. Give it more --trials.")
            victim, seconds = strike(cluster, chance)
            recoveries[victim].append(seconds)
            print(f"kill {kill}: {victim}, recovered in {seconds:.1f} s, {cluster.results()} results", file=sys.stderr)
        while not cluster.finished():
            before = cluster.results()
            cluster.wait(lambda: cluster.results() > before or cluster.client.poll() is not None)
            cluster.replenish()
        soaked = trials_of(options.sfls, folder, "sweep", "soak.yaml", environment=cluster.environment)
        duplicated = int(cluster.sql("SELECT coalesce(sum(version), 0) - count(DISTINCT key) FROM records WHERE kind LIKE 'result/%'"))

    unbroken = trials_of(options.sfls, folder, "sweep", "soak.yaml", "--store", "unbroken", "--workers", "50")
    done = {trial["id"]: trial for trial in soaked["trials"] if trial["state"] == "completed"}
    lost = sum(trial["id"] not in done for trial in unbroken["trials"])
    changed = sum(trial["id"] in done and any(done[trial["id"]][key] != trial[key] for key in COMPARED) for trial in unbroken["trials"])
    print(f"{options.kills} kills over {len(unbroken['trials'])} trials, seed {options.seed}: {lost} lost, {duplicated} duplicated, {changed} changed.\n")
    resumed = sum("resumes from step" in line for log in folder.glob("silo-*.log") for line in log.read_text().splitlines())
    print(f"Trials went on from a checkpoint {resumed} times.\n")
    print("| killed | times | median recovery | longest |\n| --- | --- | --- | --- |")
    for victim, times in sorted(recoveries.items()):
        print(f"| {victim} | {len(times)} | {statistics.median(times):.1f} s | {max(times):.1f} s |")
    if lost or duplicated or changed or soaked["best"] != unbroken["best"]:
        sys.exit(f"The logs are in {folder}.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
