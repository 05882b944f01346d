#!/usr/bin/env python3
"""Breaks a cluster at random while it runs a campaign, and compares every trial with an unbroken run.

Usage: soak.py SFLS [--faults 200] [--seed 1] [--only FAULT] [--staged]
The campaign is run, compared and deleted again and again, until the faults are used up. Its trials are real ones, of a few seconds.
With --staged, SFLS is tests/Sfls.StagedHost, published, and trials sleep for 3.2 s, so that recovery times do not depend on the CPU.
Needs psql, and a database from `eval "$(.ci/postgres start)"`, which it restarts. Exits 1 if a trial is lost, doubled or changed.
"""
import argparse
import json
import os
import random
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from soak_cluster import Cluster, Link

PATIENCE = 300
COMPARED = ("objective", "max_violation", "feasible", "lower_bound", "steps", "passes")
POSTGRES = Path(__file__).resolve().parent.parent / ".ci" / "postgres"
WEIGHTS = {"one silo killed": 6, "both silos killed": 1, "the client killed": 2, "a silo frozen": 2, "silos parted": 2,
           "a silo cut from the database": 2, "the database crashed": 1, "pause and resume": 1, "cancel and reopen": 1,
           "skip and retry": 1, "grow": 1}


def write_experiment(folder: Path, staged: bool, whole: bool) -> None:
    """Until it has grown, the campaign lacks a quarter of its seeds."""
    seeds = 200 if staged else 8
    experiment: dict[str, Any] = {"grid": {"seed": list(range(seeds if whole else seeds * 3 // 4))}}
    if staged:
        experiment |= {"problem": {"kind": "staged", "sleep": 10}, "solver": {"method": "sfls", "inner": 30}, "budget": {"steps": 320}}
    else:
        experiment |= {"problems": [{"kind": "inventory", "pairs": 500}, {"kind": "inventory", "pairs": 700}],
                       "solvers": [{"method": "sfls"}, {"method": "ynw"}], "budget": {"steps": 70_000}}
    (folder / "soak.yaml").write_text(json.dumps(experiment))


def wait(cluster: Cluster, condition: Callable[[], bool]) -> None:
    began = time.monotonic()
    while not (condition() or cluster.finished()):
        if time.monotonic() - began > PATIENCE:
            sys.exit(f"The campaign is stuck. The logs are in {cluster.folder}.")
        cluster.replenish()
        time.sleep(0.1)


def insist(cluster: Cluster, *args: str) -> str:
    """Repeats a command that an earlier fault is still in the way of."""
    for _ in range(10):
        if (done := cluster.run(*args)).returncode == 0:
            return done.stdout
        cluster.replenish()
    sys.exit(f"sfls {' '.join(args)} keeps failing: {done.stderr} The logs are in {cluster.folder}.")


def cut(links: list[Link], seconds: float) -> None:
    for link in links:
        link.whole.clear()
    time.sleep(seconds)
    for link in links:
        link.whole.set()


def strike(cluster: Cluster, fault: str, chance: random.Random, staged: bool) -> None:
    # Some outages end before the silos give each other up, and some after.
    silo, seconds = chance.choice(cluster.silos), chance.choice([1, 2, 4, 8])
    if fault in ("one silo killed", "both silos killed"):
        for victim in [silo] if fault == "one silo killed" else cluster.silos:
            victim.kill()
    elif fault == "the client killed":
        cluster.kill_client()
    elif fault == "a silo frozen":
        silo.process.send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        silo.process.send_signal(signal.SIGCONT)
    elif fault == "silos parted":
        cut([each.peers for each in cluster.silos], seconds)
    elif fault == "a silo cut from the database":
        cut([silo.database], seconds)
    elif fault == "the database crashed":
        subprocess.run([POSTGRES, "halt"], check=True)
        time.sleep(seconds / 2)
        subprocess.run([POSTGRES, "restart"], check=True)
    else:
        steer(cluster, fault, chance, staged)


def steer(cluster: Cluster, fault: str, chance: random.Random, staged: bool) -> None:
    """A command may be refused because the campaign has just finished. If it is not, its undoing must get through."""
    if fault == "pause and resume":
        cluster.run("pause", "soak")
    elif fault == "cancel and reopen":
        cluster.run("cancel", "soak")
    elif fault == "skip and retry":
        trials = json.loads(insist(cluster, "results", "soak", "--json"))["trials"]
        trial = chance.choice([trial for trial in trials if trial["state"] == "running"] or trials)["id"]
        cluster.run("skip", "soak", "--trial", trial)
        if json.loads(insist(cluster, "results", "soak", "--where", f"id={trial}", "--json"))["trials"][0]["state"] == "skipped":
            insist(cluster, "retry", "soak", "--trial", trial)
    else:
        write_experiment(cluster.folder, staged, whole=True)
    if fault != "pause and resume" or cluster.run("resume", "soak").returncode != 0:
        cluster.kill_client()


def audit(cluster: Cluster, unbroken: dict[str, Any], staged: bool) -> Counter[str]:
    """Lets the campaign grow and finish, compares it, and deletes it."""
    write_experiment(cluster.folder, staged, whole=True)
    cluster.kill_client()
    while not cluster.finished():
        before = cluster.results()
        wait(cluster, lambda: cluster.results() > before)
    soaked = json.loads(insist(cluster, "results", "soak", "--json"))
    done = {trial["id"]: trial for trial in soaked["trials"] if trial["state"] == "completed"}
    writes = "SELECT coalesce(sum(version), 0) - count(DISTINCT key) FROM records WHERE kind LIKE 'result/%'"
    found = Counter(trials=len(unbroken["trials"]), doubled=int(cluster.sql(writes)))
    for trial in unbroken["trials"]:
        found["lost"] += trial["id"] not in done
        found["changed"] += trial["id"] in done and any(done[trial["id"]].get(key) != trial.get(key) for key in COMPARED)
    insist(cluster, "delete", "soak")
    cluster.kill_client()
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sfls", type=os.path.abspath)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", choices=WEIGHTS)
    parser.add_argument("--staged", action="store_true")
    options = parser.parse_args()
    chance, folder = random.Random(options.seed), Path(tempfile.mkdtemp(prefix="sfls-soak-"))
    write_experiment(folder, options.staged, whole=True)
    unbroken = json.loads(subprocess.check_output(
        [options.sfls, "sweep", "soak.yaml", "--store", "unbroken", "--json", "--workers", "100" if options.staged else "2"],
        cwd=folder, stderr=subprocess.DEVNULL))

    recoveries: dict[str, list[float]] = defaultdict(list)
    found: Counter[str] = Counter()
    struck = 0
    with closing(Cluster(options.sfls, folder, workers=2 if options.staged else 1)) as cluster:
        cluster.replenish()
        wait(cluster, lambda: all("is ready" in silo.log.read_text() for silo in cluster.silos))
        while struck < options.faults:
            write_experiment(folder, options.staged, whole=False)
            wait(cluster, lambda: cluster.results() > 0)
            while struck < options.faults and not cluster.finished():
                time.sleep(chance.uniform(0, 0.5))
                fault = options.only or chance.choices(list(WEIGHTS), weights=list(WEIGHTS.values()))[0]
                strike(cluster, fault, chance, options.staged)
                began, before, struck = time.monotonic(), cluster.results(), struck + 1
                cluster.replenish()
                # Real trials meet their next fault while they are still recovering from the last.
                wait(cluster, lambda: cluster.results() > before and (not options.staged or all(s.has_worked() for s in cluster.silos)))
                recoveries[fault].append(time.monotonic() - began)
                print(f"fault {struck}: {fault}, recovered in {recoveries[fault][-1]:.1f} s", file=sys.stderr)
            found += audit(cluster, unbroken, options.staged)
            print(dict(found), file=sys.stderr)

    resumed = sum("resumes from step" in line for log in folder.glob("silo-*.log") for line in log.read_text().splitlines())
    print(f"{struck} faults over {found['trials']} trials, seed {options.seed}: "
          f"{found['lost']} lost, {found['doubled']} doubled, {found['changed']} changed. {resumed} resumed from a checkpoint.\n")
    print("| fault | times | median recovery | longest |\n| --- | --- | --- | --- |")
    for fault, times in sorted(recoveries.items()):
        print(f"| {fault} | {len(times)} | {statistics.median(times):.1f} s | {max(times):.1f} s |")
    if found["lost"] or found["doubled"] or found["changed"]:
        sys.exit(f"The logs are in {folder}.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
