#!/usr/bin/env python3
"""Measures kind: classifier on the public data sets, with its defaults, and prints the tables of docs/classifier.md.

    bench/classifiers.py PATH/TO/sfls DATA_FOLDER [SAMPLES]

SAMPLES is how many samples of Adult are certified: 30 by default. Adult's two files together are their population, so a model's
true rates are its rates on those files.
"""
import json
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ADULT_COLUMNS = ("age,workclass,fnlwgt,education,education-num,marital-status,occupation,relationship,race,sex,"
                 "capital-gain,capital-loss,hours-per-week,native-country,income")
BY_SEX = "ratio(positive_rate(sex)) >= 0.8"
SAMPLE_ROWS = 30_000


def run(*args: object) -> Any:
    done = subprocess.run([*map(str, args), "--json"], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def rows_of(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if "," in line]


def write(path: Path, header: str, rows: list[str]) -> Path:
    path.write_text("\n".join([header, *rows, ""]))
    return path


def problems(data: Path, work: Path) -> list[tuple[str, list[object], str, list[str]]]:
    """Each problem's name, data, objective and rules."""
    header, *telco_rows = rows_of(data / "csv/telco.csv")
    adult: list[object] = [
        "--data", data / "csv/adult.data", "--test-data", data / "csv/adult.test", "--columns", ADULT_COLUMNS, "--label", "income"]
    telco: list[object] = [
        "--data", write(work / "telco.csv", header, [row for i, row in enumerate(telco_rows) if i % 3 != 2]),
        "--test-data", write(work / "telco-test.csv", header, telco_rows[2::3]), "--label", "Churn"]
    return [
        ("Adult", adult, "error", [BY_SEX]),
        ("Adult", adult, "error", ["ratio(positive_rate(race)) >= 0.8"]),
        ("Adult", adult, "error", ["difference(true_positive_rate(sex)) <= 0.02", "difference(false_positive_rate(sex)) <= 0.02"]),
        ("Adult", adult, "false_positive_rate", ["false_negative_rate <= 0.1"]),
        ("Telco", telco, "error", ["ratio(positive_rate(SeniorCitizen)) >= 0.95"]),
        ("satimage", ["--data", data / "libsvm/satimage.scale"], "error(label=4)", ["error(label!=4 & label) <= 0.15"]),
        ("connect-4", ["--data", data / "libsvm/connect-4.gz"], "error(label=1)", ["error(label!=1 & label) <= 0.4"]),
    ]


def compare(sfls: str, data: Path, work: Path) -> None:
    print("| data | rules | in training | held out | minimised | its value | passes |\n|---|---|---|---|---|---|---|")
    for name, files, minimise, rules in problems(data, work):
        result = run(sfls, "solve", "classifier", *files, "--minimise", minimise, *(f"--require={rule}" for rule in rules))
        values = [", ".join(f"{rule['value']:.3f}" for rule in part["rules"]) for part in result["metrics"]]
        objective = f"{result['metrics'][-1]['objective']:.4f}" if result["feasible"] else "not feasible"
        print(f"| {name} | {', '.join(rules)} | {values[0]} | {''.join(values[1:])} | {minimise} | {objective} | {result['passes']:.0f} |")


def certify(sfls: str, data: Path, work: Path, samples: int) -> None:
    rows = [row.rstrip(".") for name in ("adult.data", "adult.test") for row in rows_of(data / "csv" / name)]
    population = write(work / "population.csv", ADULT_COLUMNS, rows)
    truths = []
    for seed in range(samples):
        sample = write(work / "sample.csv", ADULT_COLUMNS, random.Random(seed).choices(rows, k=SAMPLE_ROWS))
        result = run(sfls, "solve", "classifier", "--data", sample, "--test-data", population, "--label", "income",
                     "--require", BY_SEX, "--confidence", 0.95)
        if result["feasible"]:
            truths.append(result["metrics"][1])
    print(f"\nCertified {len(truths)} of {samples} samples.")
    if truths:
        print(f"On the population: {sum(not truth['rules'][0]['holds'] for truth in truths)} broke the rule, "
              f"mean ratio {statistics.mean(truth['rules'][0]['value'] for truth in truths):.3f}, "
              f"mean error {statistics.mean(truth['objective'] for truth in truths):.4f}.")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        compare(sys.argv[1], Path(sys.argv[2]), Path(folder))
        certify(sys.argv[1], Path(sys.argv[2]), Path(folder), int(sys.argv[3]) if len(sys.argv) > 3 else 30)
