#!/usr/bin/env python3
"""Compares search strategies: how good each one's winner is, for the steps that it spends.

    bench/strategies.py PATH/TO/sfls DATA_FOLDER WORK_FOLDER [SEEDS [WHOLE_GRID_SEEDS]]

Every sweep shares one store, so the strategies reuse each other's runs and an interrupted comparison resumes.
Steps are counted as if each strategy had run alone. It prints a Markdown table.
The whole grid in full costs five times all the rest, so it runs last and may be given fewer seeds.
"""
import json
import statistics
import subprocess
import sys
from pathlib import Path

WHOLE_GRID = "whole grid in full"
GRID = {"theta": [1.1, 2, 5], "tau": [0.05, 0.1, 1, 2, 5], "inner": [50, 100, 200, 300]}
RANGES = {key: {"from": values[0], "to": values[-1], "scale": "log"} for key, values in GRID.items()}


def problems(data):
    """Each problem with its batch, its tuning budget and its full budget."""
    return {
        "a9a": (
            {"kind": "fairness", "data": f"{data}/libsvm/a9a", "constraint_data": f"{data}/libsvm/a9a.t", "group": 72},
            500, {"passes": 20}, {"passes": 300}),
        "connect-4": (
            {"kind": "neyman-pearson", "data": f"{data}/libsvm/connect-4.gz", "objective_class": 1},
            333, {"passes": 20}, {"passes": 200}),
        "inventory": ({"kind": "inventory"}, 100, {"steps": 2000}, {"steps": 20000}),
    }


def strategies(short, seed):
    """Shortest runs first, so that the later ones go on from their checkpoints."""
    def sampled(how):
        return {"grid": RANGES, "search": {"sampling": how, "points": 30, "seed": seed}, "tuning": short}

    return {
        "halving, factor 3": {"grid": GRID, "tuning": {**short, "strategy": "halving", "factor": 3}},
        "halving": {"grid": GRID, "tuning": {**short, "strategy": "halving"}},
        "paper": {"grid": GRID, "tuning": short},
        "Sobol, 30 points": sampled("sobol"),
        "random, 30 points": sampled("random"),
        WHOLE_GRID: {"grid": GRID},
    }


def sweep(sfls, work, experiment):
    """The winner's objective, the steps spent on tuning, and the steps in all."""
    file = work / "experiment.json"
    file.write_text(json.dumps(experiment))
    done = subprocess.run([sfls, "sweep", file, "--store", work / "store", "--json"], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    outcome = json.loads(done.stdout)
    winner = next(trial for trial in outcome["trials"] if trial["id"] == outcome["best"][0])
    others = [trial["steps"] for trial in outcome["trials"] if trial is not winner]
    # The winner's own tuning was as long as that of the last it beat.
    tuning = sum(others) + max(others) if "tuning" in experiment else 0
    return winner["objective"], tuning, sum(others) + winner["steps"]


def main(sfls, data, work, seeds=5, whole_grid_seeds=None):
    work = Path(work)
    work.mkdir(parents=True, exist_ok=True)
    jobs = [
        (name, strategy, {
            "name": f"{name}, {strategy}, seed {seed}", "problem": problem, "budget": full,
            "solver": {"method": "sfls", "batch": batch, "seed": seed}, **sections})
        for seed in range(int(seeds))
        for name, (problem, batch, short, full) in problems(Path(data).resolve()).items()
        for strategy, sections in strategies(short, seed).items()
        if strategy != WHOLE_GRID or seed < int(whole_grid_seeds or seeds)]
    found = {}
    for name, strategy, experiment in sorted(jobs, key=lambda job: job[1] == WHOLE_GRID):
        found.setdefault(name, {}).setdefault(strategy, []).append(sweep(sfls, work, experiment))
        print(experiment["name"], *found[name][strategy][-1], file=sys.stderr, flush=True)

    print("| problem | strategy | winner's objective: mean (worst) | as good as the paper's | tuning steps | all steps |")
    print("|---|---|---|---|---|---|")
    for name, results in found.items():
        for strategy, runs in reversed(results.items()):
            objectives, tuning, steps = zip(*runs)
            matched = sum(ours <= paper[0] for ours, paper in zip(objectives, results["paper"]))
            print(f"| {name} | {strategy} | {statistics.mean(objectives):.5g} ({max(objectives):.5g}) | {matched} of {len(runs)} "
                  f"| {statistics.mean(tuning):,.0f} | {statistics.mean(steps):,.0f} |")


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5, 6):
        sys.exit(__doc__)
    main(*sys.argv[1:])
