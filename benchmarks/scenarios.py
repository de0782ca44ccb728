"""The 160 scenarios on the synthetic 403-HRU demo, against the bare engine and pySWATPlus.

The three take turns, in rounds, so that a machine whose speed drifts favours none. The peers get
each scenario's folder ready-made and read no result; headland's time includes starting Snakemake,
editing and checking each model, and reading and storing its loads.
"""

import argparse
import logging
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path

import pySWATPlus
from harness import CORES, new_study, run

from headland.practices.applying import apply_everywhere
from headland.study.config_file import load_study
from headland.study.running import study_model
from headland.swatplus.loads import loads_printing
from headland.swatplus.printing import Printing, set_printing

MINIMAL = Printing(dict.fromkeys(("hru_ls", "pest", "channel_sd"), ("aa",)), csv=False)


def bare(folder):
    subprocess.run([folder / "swatplus"], cwd=folder, stdout=subprocess.DEVNULL, check=True)


def through_pyswatplus(folder):
    with tempfile.TemporaryDirectory() as simulated:
        pySWATPlus.TxtinoutReader(folder).run_swat(simulated)


def peer_seconds(peer, printing, model, practices, combinations):
    with tempfile.TemporaryDirectory() as temporary:
        folders = [Path(temporary, str(number)) for number in range(len(combinations))]
        for folder, levels in zip(folders, combinations, strict=True):
            project = model.project.copy()
            apply_everywhere(project, practices, levels, model.revision)
            set_printing(project, printing)
            project.write(folder)
            shutil.copy(model.runner.engine.path, folder / "swatplus")
        started = time.perf_counter()
        with ThreadPoolExecutor(CORES) as pool:
            list(pool.map(peer, folders))
        return time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hrus", type=int, default=403)
    parser.add_argument("--years", type=int, default=3)
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--scenarios", type=int, default=160)
    parser.add_argument("--peer-every", type=int, default=1, help="peers run every Nth scenario")
    options = parser.parse_args()
    logging.disable(logging.INFO)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        study = new_study(
            folder, demo={"hrus": options.hrus, "years": options.years}, calibration={"gauges": []}
        )
        run(study, "work/model")
        config, model = load_study(), study_model("work/model")
        combinations = config.field_combinations()
        names = list(combinations)[: options.scenarios]
        peers = {
            "bare engine, minimal output": (bare, MINIMAL),
            "pySWATPlus, headland's output": (
                through_pyswatplus,
                loads_printing(model.outlet.number),
            ),
        }
        seconds = dict.fromkeys(["headland", *peers], 0.0)
        for turn in range(options.rounds):
            share = names[turn :: options.rounds]
            sample = [combinations[name] for name in share[:: options.peer_every]]
            seconds["headland"] += run(study, *(f"work/scenarios/{name}.npz" for name in share))
            for name, peer in peers.items():
                taken = peer_seconds(*peer, model, config.practices, sample)
                seconds[name] += taken * len(share) / len(sample)
            print(f"after round {turn + 1}:", *(f"{s:.0f}" for s in seconds.values()), flush=True)
        distinct = len(list(Path("work/cache").glob("*.npz")))
        largest = max(path.stat().st_size for path in Path("work/scenarios").iterdir())
    print(f"{len(names)} scenarios, {options.hrus} synthetic HRUs, {CORES} cores")
    for name, taken in seconds.items():
        print(f"{name:32} {taken:7.0f} s   headland / this = {seconds['headland'] / taken:.3f}")
    print(f"{distinct} of them differ in their inputs, and headland runs each of those once")
    print(f"largest stored scenario: {largest / 1e3:.0f} kB")


if __name__ == "__main__":
    main()
