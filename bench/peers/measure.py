"""Times verispline against its peers and itself, and scores the peers. Prints Markdown tables.

The contenders take turns on each case for some rounds, since a shared machine changes its pace. Each keeps its best
time for solving alone.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import waves

HERE = Path(__file__).resolve().parent
CORPUS = HERE.parent.parent / "corpus"
PEERS = {"Open CASCADE": "occt.py", "SISL": "sisl.py"}
UNSUPPORTED = 2

Result = dict[str, Any]


def cases(groups: Iterable[str], tag: str | None = None) -> list[Path]:
    paths = [path for group in groups for path in sorted((CORPUS / group).glob("*.json"))]
    return [path for path in paths if tag is None or tag in json.loads(path.read_text()).get("tags", [])]


def run_peer(script: str, case: Path, repeats: int, seconds: float) -> Result | str:
    """The peer's result, or the word for why there is none."""
    command = [sys.executable, str(HERE / script), str(case), str(repeats)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True) as peer:
        try:
            output = peer.communicate(timeout=seconds)[0]
        except subprocess.TimeoutExpired:
            os.killpg(peer.pid, signal.SIGKILL)
            return "failed"
    if peer.returncode != 0:
        return "unsupported" if peer.returncode == UNSUPPORTED else "failed"
    result: Result = json.loads(output.splitlines()[-1])
    return result


def print_table(title: str, header: list[str], rows: Iterable[list[Any]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        cells = [
            (f"{cell:.0f}" if cell >= 100 else f"{cell:.3g}") if isinstance(cell, float) else str(cell) for cell in row
        ]
        print("| " + " | ".join(cells) + " |", flush=True)


class Bench:
    def __init__(self, folder: Path, repeats: int, rounds: int) -> None:
        self.binary, self.timer, self.repeats = str(folder / "verispline"), str(folder / "verispline-bench"), repeats
        self.rounds = rounds

    def in_turn(self, *contenders: Callable[[], float]) -> list[float]:
        """The least time of each."""
        rounds = [[contender() for contender in contenders] for _ in range(self.rounds)]
        return [min(times) for times in zip(*rounds, strict=True)]

    def peer_milliseconds(self, peer: str, case: Path) -> float:
        result = run_peer(PEERS[peer], case, self.repeats, 120)
        return 1e3 * float(result["seconds"]) if isinstance(result, dict) else float("inf")

    def run(self, case: Path, backend: str = "auto", threads: int = 1) -> tuple[Result, int]:
        """The timer's result, and its peak memory in kilobytes."""
        command = [self.timer, str(case), backend, str(threads), str(self.repeats)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            result = json.load(process.stdout)
            return result, os.wait4(process.pid, 0)[2].ru_maxrss

    def milliseconds(self, case: Path, backend: str = "auto", threads: int = 1) -> float:
        result = self.run(case, backend, threads)[0]
        if backend == "auto" and result["status"] != "certified":
            sys.exit(f"{case} is not certified")
        return 1e3 * float(result["seconds"])

    def against(self, title: str, paths: list[Path], peers: list[str]) -> None:
        rows: list[list[Any]] = []
        for case in paths:
            others = [partial(self.peer_milliseconds, peer, case) for peer in peers]
            own, *times = self.in_turn(partial(self.milliseconds, case), *others)
            rows.append([case.stem, own, *times, min(times) / own])
        mean = ["geometric mean", *[""] * (len(peers) + 1), geometric_mean(row[-1] for row in rows)]
        print_table(title, ["case, ms", "verispline", *peers, "times faster"], [*rows, mean])

    def peers(self) -> None:
        self.against("Surfaces", cases(["intersect"], "bench"), list(PEERS))

    def torus(self) -> None:
        generic = [case for case in cases(["torus-sphere"]) if case.stem.startswith("generic")]
        self.against("Torus with sphere", [case for case in generic if self.run(case)[0]["branches"]], ["SISL"])

    def backends(self) -> None:
        rows: list[list[Any]] = []
        for case in cases(["roots", "curves", "intersect"], "bench"):
            names = ["auto", "f64"] if case.parent.name == "intersect" else ["auto", "f64", "interval"]
            own, plain, *interval = self.in_turn(*(partial(self.milliseconds, case, name) for name in names))
            slower = interval[0] / own if interval else ""
            rows.append([f"{case.parent.name}/{case.stem}", own, own / plain, slower])
        means = [geometric_mean(row[k] for row in rows if row[k] != "") for k in (2, 3)]
        header = ["case", "`auto`, ms", "`auto` / `f64`", "`interval` / `auto`"]
        print_table("Backends", header, [*rows, ["geometric mean", "", *means]])

    def scaling(self) -> None:
        large = CORPUS / "intersect" / "bench-40x40-40x40.json"
        groups = [str(CORPUS / group) for group in ("roots", "curves", "singular", "intersect", "torus-sphere")]

        def corpus_seconds(threads: int) -> float:
            start = time.perf_counter()
            command = [self.binary, "certify", *groups, "--backend", "auto", "--threads", str(threads)]
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            return time.perf_counter() - start

        def ratio(above: Callable[[], float], below: Callable[[], float]) -> float:
            first, second = self.in_turn(above, below)
            return first / second

        on_large = partial(self.milliseconds, large, "auto")
        rows: list[list[Any]] = [
            ["40×40 meshes: one thread / two", ratio(partial(on_large, 1), partial(on_large, 2))],
            ["a corpus run: one thread / two", ratio(partial(corpus_seconds, 1), partial(corpus_seconds, 2))],
        ]
        with tempfile.TemporaryDirectory() as folder:
            small, big = (Path(folder) / f"{side}.json" for side in (40, 128))
            for path in (small, big):
                path.write_text(json.dumps(waves.problem(int(path.stem))))
            growth = ratio(partial(self.milliseconds, big), partial(self.milliseconds, small))
            rows.append(["128×128 waves / 40×40", growth])
            rows.append(["128×128 waves: peak memory, MB", self.run(big)[1] / 1024])
        print_table("Scaling", ["measure", "value"], rows)

    def topology(self) -> None:
        tallies: dict[str, Counter[str]] = {peer: Counter() for peer in PEERS}
        for case in cases(["intersect", "torus-sphere"]):
            expected = json.loads(case.read_text())["expect"]
            for peer, script in PEERS.items():
                result = run_peer(script, case, 1, 15)
                if isinstance(result, dict):
                    agrees = all(expected.get(key, count) == count for key, count in result["summary"].items())
                    result = "right" if agrees else "silently different"
                tallies[peer][result] += 1
        verdicts = ["right", "silently different", "failed"]
        rows = [[peer, *(tally[verdict] for verdict in verdicts)] for peer, tally in tallies.items()]
        print_table("Components and loops", ["peer", *verdicts], rows)


def main() -> None:
    tables = ["peers", "torus", "backends", "scaling", "topology"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binaries", type=Path, default="target/release", help="the folder of the release build")
    parser.add_argument("--repeats", type=int, default=5, help="solves in each process")
    parser.add_argument("--rounds", type=int, default=4, help="processes for each contender")
    parser.add_argument("--table", action="append", choices=tables, help="only this table; may be repeated")
    arguments = parser.parse_args()
    bench = Bench(arguments.binaries, arguments.repeats, arguments.rounds)
    for table in arguments.table or tables:
        getattr(bench, table)()


if __name__ == "__main__":
    main()
