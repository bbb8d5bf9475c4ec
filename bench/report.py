#!/usr/bin/env python3
"""Runs the benchmarks in a build folder, and prints the ratios of that one run against the targets."""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

from capture_pcap import SCALED, STEPPER, write_pcap

SLICES = 10  # Many short runs are likelier than a few long ones to meet a quiet moment.
REGISTERS = 500
MOST_REGISTERS = 65_000
CAPTURE_FRAMES = 200_000
NANOSECONDS = {"ns": 1.0, "us": 1e3, "ms": 1e6, "s": 1e9}


@dataclass(frozen=True)
class Row:
    """A figure of ours beside a peer's. Less is better for both."""

    path: str
    ours: float
    peer: float
    unit: str
    faster: Optional[float] = None  # The target: peer / ours is at least this.
    within: Optional[float] = None  # Or: ours / peer is at most this.

    @property
    def ratio(self) -> float:
        return self.ours / self.peer if self.within else self.peer / self.ours

    @property
    def missed(self) -> bool:
        return self.ratio > self.within if self.within else self.ratio < (self.faster or 0)

    def text(self) -> str:
        ratio = f"{self.ratio:.2f}x " + ("the cost" if self.within else "as fast")
        target = f"<= {self.within:g}" if self.within else f">= {self.faster or 0:g}"
        verdict = f"{target:7} {'MISSED' if self.missed else 'met'}"
        judged = verdict if self.within or self.faster else ""
        figures = f"{self.ours:9.2f} {self.peer:9.2f} {self.unit:4}"
        return f"{self.path:47}{figures}{ratio:>16}  {judged}".rstrip()


def slices(program: Path, repetitions: int, only: str = ".") -> dict[str, list[float]]:
    """Each benchmark's times in ns."""
    command = [
        str(program),
        "--benchmark_format=json",
        f"--benchmark_filter={only}",
        "--benchmark_min_time=0.005",
        f"--benchmark_repetitions={SLICES * repetitions}",
        "--benchmark_enable_random_interleaving=true",
    ]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    times: dict[str, list[float]] = {}
    for run in json.loads(output)["benchmarks"]:
        name = run["run_name"].removesuffix("/real_time")
        if run.get("error_occurred") or run.get("allocations", 0) > 0:
            sys.exit(f"{name}: {run.get('error_message', 'it allocates')}")
        if run["run_type"] == "iteration":
            clock = "cpu_time" if name == run["run_name"] else "real_time"
            times.setdefault(name, []).append(run[clock] * NANOSECONDS[run["time_unit"]])
    return times


def measure(program: Path, repetitions: int) -> dict[str, float]:
    """Each benchmark's least time in ns: other work on the machine only ever adds to it."""
    return {name: min(times) for name, times in slices(program, repetitions).items()}


def checksum_rows(build: Path, repetitions: int) -> Iterator[Row]:
    times = measure(build / "bench/checksum_bench", repetitions)
    peers: list[tuple[str, str, dict[int, float]]] = [
        ("boost", "Boost.CRC", {6: 1.5, 27: 5.0, 254: 20.0}),
        ("isal", "ISA-L", {254: 1.0}),
        ("bitwise", "the bit loop", {}),
    ]
    for peer, name, targets in peers:
        for size in (6, 27, 254):
            ours, theirs = times[f"crc16/drivecheck/{size}"], times[f"crc16/{peer}/{size}"]
            yield Row(f"CRC, {size} bytes / {name}", ours, theirs, "ns", targets.get(size))
    ours, theirs = times["crc16_portable/drivecheck/254"], times["crc16/boost/254"]
    yield Row("Portable CRC, 254 bytes / Boost.CRC", ours, theirs, "ns")
    for check in ("lrc", "sum"):
        ours, theirs = times[f"ascii_{check}/drivecheck/513"], times[f"ascii_{check}/plain/513"]
        yield Row(f"ASCII decode with {check} / plain loop", ours, theirs, "ns", faster=4)


def codec_rows(build: Path, repetitions: int) -> Iterator[Row]:
    times = measure(build / "bench/codec_bench", repetitions)
    for kind in ("read", "write", "command", "declared"):
        ours, theirs = times[f"exchange/generated/{kind}"], times[f"exchange/handwritten/{kind}"]
        yield Row(f"Generated {kind}, no allocation / hand-written", ours, theirs, "ns", within=1.2)


def link_rows(build: Path, repetitions: int) -> Iterator[Row]:
    """Client and slave are two threads, and a lucky placement of them is quicker than the usual one, so this takes
    the median. Each client has a process of its own, since one's set-up changes the next one's time."""
    times: dict[str, list[float]] = {"pty/drivecheck": [], "pty/generated": [], "pty/libmodbus": []}
    for _ in range(repetitions):
        for name, taken in times.items():
            taken += slices(build / "bench/link_bench", 1, name)[name]
    runner, generated, peer = (statistics.median(taken) / 1e3 for taken in times.values())
    yield Row("Pty read by the runner / libmodbus", runner, peer, "us", 1)
    yield Row("Pty read by a generated codec / libmodbus", generated, peer, "us")


def spec_with(registers: int) -> str:
    kinds = [
        'range="1..5000" default="100" unit="mA" class="write"',
        'type="i32" default="0" class="write"',
        'access="r"',
        'default="0" enum="mode" class="write"',
    ]
    # The most registers fit only if each takes one address.
    stride = 2 if 2 * registers <= 0x10000 else 1
    if stride == 1:
        kinds[1] = kinds[1].replace("i32", "i16")
    lines = "\n".join(
        f'<register name="Reg{i}" address="{stride * i}" {kinds[i % len(kinds)]}/>'
        for i in range(registers)
    )
    return f"""<spec format="1"><manual title="Scaling"/><drive id="scaling" name="Scaling"/><modbus/>
<enum id="mode"><value code="0" name="Off"/><value code="1" name="On"/></enum>
<registers access="rw">{lines}</registers></spec>"""


def cost_of_check(build: Path, registers: int) -> tuple[float, float]:
    """CPU time in ms and peak memory in MiB, with the reports written."""
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "scaling.xml")
        spec.write_text(spec_with(registers))
        command = [str(build / "drivecheck"), "check", str(spec), "--out", folder]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        if registers == MOST_REGISTERS:  # What it wrote must open again.
            subprocess.run([build / "drivecheck", "report", folder, "--out", Path(folder, "again")],
                           check=True, capture_output=True)
    if child.returncode != 0:
        sys.exit(f"check of {registers} registers exited with {child.returncode}")
    return (usage.ru_utime + usage.ru_stime) * 1e3, usage.ru_maxrss / 1024


def scaling_rows(build: Path, repetitions: int) -> Iterator[Row]:
    sizes = (REGISTERS, 10 * REGISTERS)
    rounds = [[cost_of_check(build, size) for size in sizes] for _ in range(repetitions)]
    small, large = (min(costs) for costs in zip(*rounds))
    path = f"check of {10 * REGISTERS} registers / {REGISTERS}"
    yield Row(f"{path}, time", large[0], small[0], "ms", within=12)
    yield Row(f"{path}, memory", large[1], small[1], "MiB", within=12)
    yield Row(f"check of {10 * REGISTERS} registers, memory / goal", large[1], 150, "MiB", within=1)
    most = cost_of_check(build, MOST_REGISTERS)
    path = f"check of {MOST_REGISTERS} registers"
    yield Row(f"{path}, memory / goal", most[1], 2048, "MiB", within=1)
    linear = large[0] * MOST_REGISTERS / (10 * REGISTERS)
    yield Row(f"{path}, time / linear growth", most[0], linear, "ms", within=1.3)


def frames_of(build: Path, command: str) -> int:
    listed = subprocess.run([build / "drivecheck", *command.split(), "--dry-run"], check=True,
                            capture_output=True, text=True).stdout
    return len(re.findall(r"^ *[a-z,]+ +(?:[0-9A-F]{2} )+[0-9A-F]{2}$", listed, re.M))


def frame_rows(build: Path, _: int) -> Iterator[Row]:
    options = "--only registers/ --allow write,motion,power --bench no-motor,spare"
    for drive, goal in [("iss-r", 4098), ("fdk-dual", 5727)]:
        frames = frames_of(build, f"check {drive} {options}")
        yield Row(f"Frames of {drive}'s registers / goal", frames, goal, "", within=1)
    cases = 1000
    frames = frames_of(build, f"fuzz bus-stepper --allow write --cases {cases}")
    yield Row("Frames of a fuzz case / goal", frames / cases, 10, "", within=1)


def live_fuzz_rows(build: Path, _: int) -> Iterator[Row]:
    """Against a simulator on a pseudo-terminal. The time to connect and to restore is included."""
    cases, released_rate = 200, 4.3
    program = build / "drivecheck"
    with tempfile.TemporaryDirectory() as folder:
        port = Path(folder, "port")
        with subprocess.Popen([program, "sim", "bus-stepper", "--pty", port], stdout=subprocess.PIPE) as drive:
            try:
                assert drive.stdout is not None
                drive.stdout.readline()
                start = time.monotonic()
                subprocess.run([program, "fuzz", "bus-stepper", "--port", port, "--allow", "write", "--cases", str(cases),
                                "--out", folder], check=True, capture_output=True, env={**os.environ, "XDG_STATE_HOME": folder})
                each = (time.monotonic() - start) / cases
            finally:
                drive.terminate()
    yield Row("A live fuzz case / first release", each * 1e3, 1e3 / released_rate, "ms", 1.5)


def cost_of(command: list[str], lines: int, folder: str) -> tuple[float, float]:
    """CPU time in s and peak memory in MiB of a command that must print at least so many lines."""
    output, peak = Path(folder, "output"), Path(folder, "peak")
    # A child of this process would start with its peak memory; one of GNU time does not.
    timed = ["time", "--format=%M", f"--output={peak}", *command]
    with output.open("wb") as file:
        with subprocess.Popen(timed, stdout=file, stderr=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
    with output.open("rb") as printed:
        if child.returncode != 0 or sum(1 for _ in printed) < lines:
            sys.exit(f"{' '.join(command)} failed or left frames out")
    return usage.ru_utime + usage.ru_stime, int(peak.read_text()) / 1024


def capture_rows(build: Path, repetitions: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        small, large, scaled = (Path(folder, f"{name}.pcap") for name in ("small", "large", "scaled"))
        write_pcap(small, STEPPER, CAPTURE_FRAMES // 10)
        write_pcap(large, STEPPER, CAPTURE_FRAMES)
        write_pcap(scaled, SCALED, CAPTURE_FRAMES)

        program = str(build / "drivecheck")
        decode = [program, "decode", STEPPER.drive, "--file"]
        tshark = ["tshark", "-n", "-r"]
        fields = ["-Tfields", "-emodbus.func_code", "-emodbus.regnum16", "-emodbus.regval_uint16"]
        commands = {
            "text": ([*decode, str(large)], CAPTURE_FRAMES),
            "summary": ([*tshark, str(large)], CAPTURE_FRAMES),
            "scaled text": ([program, "decode", SCALED.drive, "--file", str(scaled)], CAPTURE_FRAMES),
            "scaled summary": ([*tshark, str(scaled)], CAPTURE_FRAMES),
            "json": ([*decode, str(large), "--json"], CAPTURE_FRAMES),
            "fields": ([*tshark, str(large), *fields], CAPTURE_FRAMES),
            "check": ([program, "check", STEPPER.drive, "--out", folder, "--capture", str(large)], 1),
            "tenth": ([*decode, str(small)], CAPTURE_FRAMES // 10),
        }
        # They take turns, so that a slow spell of the machine falls on all of them.
        rounds = [
            {name: cost_of(command, lines, folder) for name, (command, lines) in commands.items()}
            for _ in range(repetitions)
        ]
    best = {name: min(costs[name] for costs in rounds) for name in commands}
    scale = 1e6 / CAPTURE_FRAMES
    for path, ours, peer, target in [
        ("decode, a frame / tshark's summary", "text", "summary", 10.0),
        ("decode of scaled values / tshark's summary", "scaled text", "scaled summary", None),
        ("decode / tshark's fields, with values", "text", "fields", None),
        ("decode --json / tshark's fields", "json", "fields", None),
        ("check --capture / tshark's summary", "check", "summary", None),
    ]:
        yield Row(path, best[ours][0] * scale, best[peer][0] * scale, "us", target)
    path, memory = f"decode of {CAPTURE_FRAMES} frames", best["text"][1]
    yield Row(f"{path} / {CAPTURE_FRAMES // 10}, memory", memory, best["tenth"][1], "MiB", within=1.1)
    yield Row(f"{path} / tshark, memory", memory, best["summary"][1], "MiB", within=1)


GROUPS = {
    "checksum": checksum_rows,
    "codec": codec_rows,
    "link": link_rows,
    "check": scaling_rows,
    "frames": frame_rows,
    "fuzz": live_fuzz_rows,
    "capture": capture_rows,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="where the target `benchmarks` was built")
    parser.add_argument("--only", choices=GROUPS, action="append", help="run just this group")
    parser.add_argument("--repetitions", type=int, default=9, choices=range(1, 100), metavar="N")
    parser.add_argument("--strict", action="store_true", help="exit with 1 if a target is missed")
    options = parser.parse_args()

    print(f"{'Ours / peer':47}{'ours':>9} {'peer':>9} {'':4}{'ratio':>16}  target")
    missed = 0
    for group in options.only or GROUPS:
        try:
            for row in GROUPS[group](options.build, options.repetitions):
                print(row.text(), flush=True)
                missed += row.missed
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"cannot run the {group} benchmarks: {error}", file=sys.stderr)
            return 2
    print(f"Targets missed: {missed}")
    return 1 if missed and options.strict else 0


if __name__ == "__main__":
    sys.exit(main())
