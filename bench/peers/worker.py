"""Times one peer on request, as measure.go times our side.

Usage: worker.py versions | worker.py MODULE.FUNCTION FOLDER

FUNCTION takes the columns in FOLDER, does what is not to be timed, and returns the work as a function that gives the
answer. The worker then prints an empty JSON object. For each line of input, it repeats the work for that many seconds,
at least once, and prints a measurement.
"""
import importlib
import json
import platform
import re
import sys
import time
from pathlib import Path

import numpy as np


def own_status(name):
    """A file of Linux's /proc/self, which is empty elsewhere."""
    path = Path("/proc/self", name)
    return path.read_text() if path.exists() else ""


def versions():
    """Names OpenBLAS only if it serves both BLAS and LAPACK."""
    import numba
    import scipy.linalg
    text = (f"Python {platform.python_version()} with NumPy {np.__version__}, SciPy {scipy.__version__}, "
            f"Numba {numba.__version__}")
    libraries = own_status("maps")
    if "openblas" not in libraries or re.search(r"/(blas/libblas|lapack/liblapack)\.so", libraries):
        return text
    release = re.search(r"openblas\S*?(\d+\.\d+\.\d+)", libraries)
    return f"{text} and OpenBLAS {release[1] if release else ''}".strip()


def batch(work, length):
    """The mean cost of a call, over calls that take `length` seconds in all."""
    start, start_cpu, calls = time.perf_counter(), time.process_time(), 0
    while calls == 0 or time.perf_counter() - start < length:
        answer = work()
        calls += 1
    seconds, cpu = time.perf_counter() - start, time.process_time() - start_cpu
    peak = re.search(r"VmHWM:\s*(\d+)", own_status("status"))
    return {"Seconds": seconds / calls, "CPU": cpu / calls, "PeakKB": int(peak[1]) if peak else 0,
            "Answer": [float(v) for v in answer]}


def serve(name, folder):
    module, function = name.split(".")
    columns = {path.name: np.fromfile(path, "<f8") for path in Path(folder).iterdir()}
    work = getattr(importlib.import_module(module), function)(**columns)
    print("{}", flush=True)
    for line in sys.stdin:
        print(json.dumps(batch(work, float(line))), flush=True)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    if sys.argv[1:] == ["versions"]:
        print(versions())
    elif len(sys.argv) == 3:
        serve(*sys.argv[1:])
    else:
        sys.exit(__doc__)
