"""The fairness and Neyman-Pearson problems as conic programs, through cvxpy.

    python conic.py CLARABEL|SCS PROBLEM.json...

Each file is a `problem` section. For each, one line of JSON gives the solver's status and seconds, and the objective and worst
violation at its point, worked out again from the rows. Tables must have the generator's columns: label, group, then features.
"""
import json
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd
import scipy.sparse as sparse
from sklearn.datasets import load_svmlight_files

Settings = dict[str, Any]
Rows = tuple[sparse.csr_matrix, np.ndarray, np.ndarray]
Functions = tuple[cp.Expression, list[cp.Expression]]


def read(settings: Settings, folder: Path) -> list[Rows]:
    """The features, labels and groups of the objective's file, and then of the constraints' if it has its own."""
    paths = [folder / settings[key] for key in ("data", "constraint_data") if key in settings]
    if paths[0].suffix == ".csv":
        table = pd.read_csv(paths[0], float_precision="round_trip")
        features = table.iloc[:, 2:].assign(**({"intercept": 1.0} if settings["intercept"] else {}))
        return [(sparse.csr_matrix(features.to_numpy(float)), table["label"].to_numpy(), table["group"].to_numpy())]
    loaded = load_svmlight_files([str(path) for path in paths])
    mark = settings.get("group", 1) - 1
    return [(rows, labels, rows[:, mark].toarray().ravel() != 0) for rows, labels in zip(loaded[::2], loaded[1::2])]


def mean_loss(settings: Settings, margins: cp.Expression) -> cp.Expression:
    return cp.mean(cp.logistic(-margins) if settings.get("loss") == "logistic" else cp.pos(1 - margins))


def fairness(settings: Settings, files: list[Rows], x: cp.Variable) -> Functions:
    (rows, labels, _), (group_rows, _, groups) = files[0], files[-1]
    kappa = settings.get("kappa", 0.95)
    scores = [group_rows[groups == group] @ x[:, 0] for group in np.unique(groups)]
    yes, no = [cp.mean(cp.pos(0.5 + score)) for score in scores], [cp.mean(cp.pos(0.5 - score)) for score in scores]
    excesses = [yes[a] + (no[b] - 1) / kappa for a in range(len(yes)) for b in range(len(yes)) if a != b]
    return mean_loss(settings, cp.multiply(np.where(labels == labels.max(), 1, -1), rows @ x[:, 0])), excesses


def neyman_pearson(settings: Settings, files: list[Rows], x: cp.Variable) -> Functions:
    rows, labels, _ = files[0]
    classes = list(np.unique(labels))
    losses = [
        sum(
            settings.get("costs", {}).get(own, {}).get(other, 1) * mean_loss(settings, rows[labels == own] @ (x[:, i] - x[:, j]))
            for j, other in enumerate(classes) if j != i
        )
        for i, own in enumerate(classes)
    ]
    objective = losses.pop(classes.index(settings.get("objective_class", classes[0])))
    return objective, [loss - settings.get("limits", len(classes) - 1) for loss in losses]


def solve(solver: str, path: Path) -> dict[str, Any]:
    settings = json.loads(path.read_text())
    files, radius, fair = read(settings, path.parent), settings.get("radius", 5), settings["kind"] == "fairness"
    x = cp.Variable((files[0][0].shape[1], 1 if fair else len(np.unique(files[0][1]))))
    objective, excesses = (fairness if fair else neyman_pearson)(settings, files, x)
    problem = cp.Problem(cp.Minimize(objective), [excess <= 0 for excess in excesses] + [cp.norm(x, axis=0) <= radius])
    began = time.perf_counter()
    try:
        problem.solve(solver=solver)
    except cp.SolverError:
        return {"status": "failed"}
    answer = {"status": problem.status, "seconds": time.perf_counter() - began}
    if x.value is None:
        return answer
    x.value = x.value * radius / np.maximum(np.linalg.norm(x.value, axis=0), radius)
    return answer | {"objective": float(objective.value), "violation": max(float(excess.value) for excess in excesses)}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.argv[2:]:
        print(json.dumps(solve(sys.argv[1], Path(name))), flush=True)
