import importlib
import sys

ALL = (
    "queries",
    "models",
    "fit_classical",
    "fit_quantum",
    "crossover",
    "problems",
    "proof",
    "columns",
    "winners",
    "exponents",
    "distinctness",
    "pairs",
    "counting",
    "timing",
    "simulation",
    "commands",
    "aer",
    "faults",
    "loops",
    "metering",
    "sweeps",
    "reading",
)

for name in sys.argv[1:] or ALL:
    if name not in ALL:
        sys.exit(f"no benchmark {name!r}; there are {', '.join(ALL)}")
    print(f"\n## {name}", flush=True)
    importlib.import_module(f"benchmarks.{name}").main()
