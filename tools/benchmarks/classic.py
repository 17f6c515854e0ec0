"""The classic preset on one thread, as a multiple of the yardstick's speed."""

from __future__ import annotations

from pathlib import Path
from statistics import geometric_mean, median

from cases import ROOMS, rate_of
from harness import Bench

# The least geometric mean, and the least single case.
TARGETS = {"avx512": (8, 3), "avx2": (6, 2.5)}


def instruction_set(bench: Bench) -> str:
    if bench.simd != "auto":
        return bench.simd
    flags = Path("/proc/cpuinfo").read_text(encoding="utf-8").split()
    return "avx512" if "avx512vl" in flags else "avx2" if "avx2" in flags else "portable"


def measure(bench: Bench) -> None:
    mean_target, case_target = TARGETS.get(instruction_set(bench), (None, None))
    ratios = []
    for name, room in ROOMS.items():
        # The yardstick needs 20 s for the large room, and so averages over the machine's moods.
        turns = 1 if name == "large" else 3
        theirs, ours = [], []
        for _ in range(turns):
            theirs.append(bench.yardstick_rate(room.yardstick()))
            ours += [rate_of(bench, room.study()) for _ in range(3 // turns)]
        bench.report(f"{name}: yardstick, agent-steps per CPU-second", median(theirs))
        bench.report(f"{name}: Throng", median(ours))
        ratios.append(median(ours) / median(theirs))
        bench.report(f"{name}: ratio", ratios[-1], "x", at_least=case_target)
    bench.report(f"geometric mean ({instruction_set(bench)})", geometric_mean(ratios), "x",
                 at_least=mean_target)
