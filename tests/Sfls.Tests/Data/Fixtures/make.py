#!/usr/bin/env python3
"""Writes table.csv, and the same table as other programs save it. Needs pyarrow, pandas and openpyxl."""
import datetime
import decimal
import random
from pathlib import Path

import pyarrow
import pyarrow.parquet

HERE = Path(__file__).parent


def make_table() -> pyarrow.Table:
    draw = random.Random(0)
    rows = range(24)
    return pyarrow.table({
        "count": [None if row == 3 else draw.randrange(50) for row in rows],
        "share": pyarrow.array([draw.randrange(1000) / 1000 for _ in rows], pyarrow.float32()),
        "price": pyarrow.array([decimal.Decimal(draw.randrange(-9999, 99999)) / 100 for _ in rows], pyarrow.decimal128(30, 2)),
        "town": pyarrow.array([None if row == 5 else draw.choice(["Ayr", "Köln", "a, b"]) for row in rows]).dictionary_encode(),
        "seen": [datetime.datetime(2024, 1, 1) + datetime.timedelta(minutes=draw.randrange(10 ** 6)) for _ in rows],
        "day": [datetime.date(2020, 1, 1) + datetime.timedelta(days=draw.randrange(900)) for _ in rows],
        "ok": [draw.random() < 0.5 for _ in rows],
    })


if __name__ == "__main__":
    table = make_table()
    table.to_pandas().to_csv(HERE / "table.csv", index=False)
    table.to_pandas().astype({"share": str}).astype({"share": float, "price": float}).to_excel(HERE / "table.xlsx", index=False)
    for codec in ("none", "snappy", "gzip", "brotli", "lz4", "zstd"):
        pyarrow.parquet.write_table(table, HERE / f"{codec}.parquet", compression=codec, row_group_size=16, store_schema=False)
    # Version 2 pages hold booleans in runs, which are not read.
    worded = table.set_column(6, "ok", [[str(ok) for ok in table["ok"].to_pylist()]])
    pyarrow.parquet.write_table(worded, HERE / "version2.parquet", data_page_version="2.0")
    pyarrow.parquet.write_table(table, HERE / "int96.parquet", use_deprecated_int96_timestamps=True, use_dictionary=False)
    pyarrow.parquet.write_table(table.append_column("tags", [[[row, 1] for row in range(24)]]), HERE / "nested.parquet")
