#!/usr/bin/env python3
"""Measures `nanogc analyze` on generated captures, beside sigrok-cli's timing decoder where that is installed.

Usage, on Linux: captures.py PATH_TO_NANOGC. It needs 1 GiB of temporary space.
"""
import multiprocessing
import os
import random
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from itertools import count

MIB = 1 << 20
METADATA = "[device 1]\ncapturefile=logic-1\ntotal probes=8\nsamplerate=24 MHz\nprobe1=slice\nunitsize=1\n"


def runs(shortest: int, longest: int) -> Iterator[tuple[int, int]]:
    """Lengths of a gap and then a pause, in samples."""
    generator = random.Random(1)
    while True:
        yield generator.randint(4 * shortest, 4 * longest), generator.randint(shortest, longest)


def write_session(path: str, size: int, shortest: int, longest: int) -> None:
    pending, lengths, chunk = bytearray(), runs(shortest, longest), min(size, 4 * MIB)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as session:
        session.writestr("version", "2")
        session.writestr("metadata", "[global]\nsigrok version=0.5.2\n" + METADATA)
        for number in range(1, size // chunk + 1):
            while len(pending) < chunk:
                gap, pause = next(lengths)
                pending += bytes(gap) + b"\1" * pause
            session.writestr(f"logic-1-{number}", pending[:chunk])
            del pending[:chunk]


def write_blocks(path: str, header: bytes, block: Callable[[int], bytes]) -> None:
    with open(path, "wb") as capture:
        capture.write(header)
        for number in count(1):
            capture.write(block(number))
            if capture.tell() >= 1024 * MIB:
                return


def write_edges(path: str, header: bytes, line: bytes) -> None:
    """An edge each millisecond. The line has @ for its whole seconds, then the milliseconds and the level."""
    second = b"".join(line % (millisecond, millisecond % 2) for millisecond in range(1000))
    write_blocks(path, header, lambda number: second.replace(b"@", b"%d" % number))


def write_binary(path: str) -> None:
    edges = 128 * MIB
    header = struct.pack("<8siiIddQ", b"<SALEAE>", 0, 0, 0, 0, edges, edges)
    write_blocks(path, header, lambda number: struct.pack("<4096d", *[edge / 1000 for edge in range(number * 4096, (number + 1) * 4096)]))


def measure(command: list[str]) -> str:
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return f"{usage.ru_utime + usage.ru_stime:.2f} s, {usage.ru_maxrss / 1024:.0f} MiB"


CAPTURES: dict[str, Callable[[str], None]] = {
    ".sr, 1 GiB of samples, pauses of 80 to 500 us": lambda path: write_session(path, 1024 * MIB, 2000, 12000),
    ".sr, 64 MiB of samples, the same": lambda path: write_session(path, 64 * MIB, 2000, 12000),
    ".sr, 1 MiB of samples, the same": lambda path: write_session(path, MIB, 2000, 12000),
    ".sr, 64 MiB of samples, pauses of 1 to 4 us": lambda path: write_session(path, 64 * MIB, 24, 96),
    "sigrok CSV, 1 GiB": lambda path: write_blocks(
        path, b"; Channels (2/8): slice, mark\n; Samplerate: 24 MHz\nlogic,logic\n", lambda _: b"0,0\n" * 40000 + b"1,1\n" * 8000),
    "VCD, 1 GiB": lambda path: write_edges(path, b"$timescale 1 us $end $var wire 1 ! slice $end $enddefinitions $end\n", b"#@%03d000 %d!\n"),
    "Saleae CSV, 1 GiB": lambda path: write_edges(path, b"Time [s],slice\n", b"@.%03d000000,%d\n"),
    "Logic 2 binary, 1 GiB": write_binary,
}


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "capture")
        for name, write in CAPTURES.items():
            # A child's peak memory starts from its parent's, so this process must stay small.
            writer = multiprocessing.get_context("fork").Process(target=write, args=(path,))
            writer.start()
            writer.join()
            if writer.exitcode != 0:
                sys.exit(f"could not write {name}")
            figures = [measure([sys.argv[1], "analyze", path, "--budget", "1ms"])]
            if name.startswith(".sr") and shutil.which("sigrok-cli"):
                figures.append(measure(["sigrok-cli", "-i", path, "-P", "timing:data=slice", "-A", "timing=time"]))
            print(name, *figures, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
