"""What every benchmark uses: whole commands, measured, and figures set against targets."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Usage:
    """What one command cost, its children included."""

    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    output: str


@dataclass
class Bench:
    program: Path
    scratch: Path
    simd: str = "auto"
    against: Path | None = None  # another build of throng, which takes the baseline's place
    missed: list[str] = field(default_factory=list)

    def command(self, *words: str | Path) -> Usage:
        """Runs a command in the scratch folder. It must succeed."""
        with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as peak:
            # A child inherits its parent's peak memory, so a small parent has to measure it.
            timed: list[str | Path] = ["time", "--format=%M", "--output", peak.name]
            start = time.perf_counter()
            process = subprocess.Popen([*timed, *words], cwd=self.scratch, stdout=output)
            _, status, usage = os.wait4(process.pid, 0)
            wall_seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != 0:
                raise subprocess.CalledProcessError(process.returncode, words)
            output.seek(0)
            return Usage(wall_seconds, usage.ru_utime + usage.ru_stime,
                         int(peak.read()) * 1024 / 1e6, output.read())

    def throng(self, *words: str | Path, ranks: int = 0, under: Sequence[str] = ()) -> Usage:
        """Runs the program, under mpirun if `ranks` is given, and `under` a tool such as perf."""
        launcher: Sequence[str] = ()
        if ranks:
            as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
            launcher = ["mpirun", *as_root, "--oversubscribe", "--mca", "btl", "self,vader",
                        "--mca", "oob_tcp_if_include", "lo", "-np", str(ranks)]
        return self.command(*launcher, *under, self.program, *words)

    def study(self, name: str, text: str) -> Path:
        path = self.scratch / f"{name}.toml"
        path.write_text(text, encoding="utf-8")
        return path

    def baseline_rate(self, arguments: str, name: str = "yardstick") -> float:
        """Agent-steps per CPU-second of a plain implementation, tuned for this machine."""
        baseline = self.scratch / name
        if not baseline.exists():
            self.command(os.environ.get("CXX", "c++"), "-std=c++20", "-O3", "-march=native",
                         Path(__file__).with_name(f"{name}.cpp"), "-o", baseline)
        usage = self.command(baseline, *arguments.split())
        return float(json.loads(usage.output)["agent_steps"]) / usage.cpu_seconds

    def report(self, what: str, value: float, unit: str = "", *,
               at_least: float | None = None, at_most: float | None = None) -> None:
        """Prints a figure, and its verdict if it has a target."""
        verdict = ""
        if at_least is not None or at_most is not None:
            met = ((at_least is None or value >= at_least)
                   and (at_most is None or value <= at_most))
            target = f"at least {at_least:g}" if at_least is not None else f"at most {at_most:g}"
            verdict = f"{'met' if met else 'MISSED'} ({target})"
            if not met:
                self.missed.append(what)
        print(f"  {what:<58}{value:>10.3g} {unit:<6} {verdict}".rstrip(), flush=True)

    def report_median(self, what: str, ratios: Sequence[float], at_least: float | None = None,
                      at_most: float | None = None) -> None:
        """One ratio for each turn, since a shared machine's speed drifts."""
        self.report(f"{what} ({min(ratios):.3g} to {max(ratios):.3g})", median(ratios), "x",
                    at_least=at_least, at_most=at_most)
