#!/usr/bin/env python3
"""Compares the settings that `sampling: tpe` finds for SFLS with those of Optuna's TPE and of `sampling: sobol`.

    bench/search.py PATH/TO/sfls DATA_FOLDER WORK_FOLDER [SEEDS [SAMPLER...]]

Needs Optuna. Each search has 100 points, and its first 40 are the search of 40. Searches are kept in the work folder, so an
interrupted comparison resumes. It prints a Markdown table of the median best feasible objective.
"""
import json
import math
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

Experiment = dict[str, Any]
SIZES = (40, 100)
RANGES = {"theta": (1.01, 5), "tau": (0.01, 1000), "inner": (2, 1000)}


def experiments(data: Path) -> dict[str, Experiment]:
    def experiment(problem: dict[str, Any], batch: int, steps: int) -> Experiment:
        return {"problem": problem, "solver": {"method": "sfls", "batch": batch}, "budget": {"steps": steps}}

    return {
        "inventory": experiment({"kind": "inventory", "pairs": f"{data}/inventory-pairs.csv"}, 100, 2000),
        "dna": experiment({"kind": "fairness", "data": f"{data}/libsvm/dna.scale", "group": 90, "positive": 3}, 20, 2000),
        "vehicle": experiment({"kind": "neyman-pearson", "data": f"{data}/libsvm/vehicle.scale", "limits": 1.5}, 10, 2000),
    }


def run(program: str, *arguments: str | Path) -> dict[str, Any]:
    return json.loads(subprocess.run([program, *arguments, "--json"], capture_output=True, text=True, check=False).stdout)


def objective_of(result: dict[str, Any]) -> float:
    return result["objective"] if result["feasible"] else math.inf


def search_with_optuna(program: str, experiment: Experiment, seed: int, file: Path) -> list[float]:
    import optuna

    def objective(trial: optuna.Trial) -> float:
        point = {key: (trial.suggest_int if key == "inner" else trial.suggest_float)(key, low, high, log=True)
                 for key, (low, high) in RANGES.items()}
        file.write_text(json.dumps(experiment | {"solver": experiment["solver"] | point}))
        return objective_of(run(program, "solve", file))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, n_trials=max(SIZES))
    return [trial.value for trial in study.trials]


def search_with_sfls(program: str, experiment: Experiment, sampler: str, seed: int, file: Path) -> list[float]:
    grid = {key: {"from": low, "to": high, "scale": "log"} for key, (low, high) in RANGES.items()}
    file.write_text(json.dumps(experiment | {"grid": grid, "search": {"sampling": sampler, "points": max(SIZES), "seed": seed}}))
    return [objective_of(trial) for trial in run(program, "sweep", file, "--store", file.parent / "store")["trials"]]


def objectives(program: str, name: str, experiment: Experiment, sampler: str, seed: int, work: Path) -> list[float]:
    file, kept = work / f"{name}-{sampler}-{seed}.json", work / f"{name}-{sampler}-{seed}.objectives"
    if not kept.exists():
        kept.write_text(json.dumps(
            search_with_optuna(program, experiment, seed, file) if sampler == "optuna"
            else search_with_sfls(program, experiment, sampler, seed, file)))
    return json.loads(kept.read_text())


def main(program: str, data: str, folder: str, seeds: str = "7", *chosen: str) -> None:
    samplers = chosen or ("tpe", "optuna", "sobol")
    work = Path(folder)
    work.mkdir(parents=True, exist_ok=True)
    print(f"| problem | points | {' | '.join(samplers)} |\n|---|---|{'---|' * len(samplers)}")
    for name, experiment in experiments(Path(data).resolve()).items():
        searches = [[objectives(program, name, experiment, sampler, seed, work) for seed in range(int(seeds))] for sampler in samplers]
        for size in SIZES:
            medians = [statistics.median(min(search[:size]) for search in by_seed) for by_seed in searches]
            print(f"| {name} | {size} | {' | '.join(f'{median:.6g}' for median in medians)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
