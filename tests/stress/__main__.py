"""Seeded stress: `python -m tests.stress KIND [--first SEED] [--count N | --seconds S]`.

Only a result or a `FuzzyPortError` may come of any seed. Each seed that gives more is printed.
"""

import argparse
import faulthandler
import itertools
import sys
import time
import traceback
import warnings
from collections import Counter

from fuzzyport_core import FuzzyPortError, SolverError
from tests.stress import files, households, problems

KINDS = {"files": files, "problems": problems, "households": households}

parser = argparse.ArgumentParser()
parser.add_argument("kind", choices=KINDS)
parser.add_argument("--first", type=int, default=0)
parser.add_argument("--count", type=int)
parser.add_argument("--seconds", type=float, default=600)
asked = parser.parse_args()
attempt = KINDS[asked.kind].attempt

faulthandler.enable()
warnings.filterwarnings("error", category=RuntimeWarning)
ends, tally = time.monotonic() + asked.seconds, Counter()
for seed in itertools.islice(itertools.count(asked.first), asked.count):
    if time.monotonic() > ends:
        break
    print(seed, file=sys.stderr, flush=True)
    try:
        attempt(seed)
        tally["results"] += 1
    except FuzzyPortError as error:
        tally[type(error).__name__] += 1
        if isinstance(error, SolverError):
            print(f"{error!r:.160} seed {seed}", flush=True)
    except Exception as error:
        tally["faults"] += 1
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "fuzzyport_core" in frame.filename] or frames
        print(f"{ours[-1].filename}:{ours[-1].lineno} {error!r:.160} seed {seed}", flush=True)
print(dict(tally))
sys.exit(bool(tally["faults"]))
