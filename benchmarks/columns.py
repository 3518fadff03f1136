"""The verdict on every column of real tables: the CSV files in the folder that QSLIDE_DATA
names."""

import csv
import os
from pathlib import Path

import qslide


def main() -> None:
    if "QSLIDE_DATA" not in os.environ:
        print("skipped: set QSLIDE_DATA to a folder of CSV files")
        return
    for path in sorted(Path(os.environ["QSLIDE_DATA"]).glob("*.csv")):
        print(f"{path.name}: column, different values, and at 96 and at 256 bits the claim")
        with path.open(newline="", encoding="utf-8") as file:
            columns = next(csv.reader(file))
        for column in columns:
            x, cells = qslide.read(path, column, missing="drop"), []
            for memory in (96, 256):
                table = qslide.compare(
                    x, memory=memory, engine="analytic", seed=0, algorithms="quantum-tuned"
                )
                best = table["classical"].options["algorithm"]
                again = f", {table.shuffled_speedup:.2f} shuffled" if table.shuffled_speedup else ""
                speedup = table["quantum-tuned"].speedup
                cells.append(f"`{table.claim}`, {speedup:.2f}{again} ({best})")
            print(f"| {column} | {x.distinct:,} | {' | '.join(cells)} |", flush=True)
