"""tables.py GEO [TABLE...]: times geo, alone and beside its peers, and prints Markdown tables."""

import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

MODELS = Path(__file__).parent / "models"
PEER_PATIENCE = 30

ROUND = "[cos(360 * i / n), sin(360 * i / n)]"
# For each kind of model, a first size and a script that takes it as `n`.
KINDS = {
    "teeth of a gear": (40, "use std.gears\ngears.spur(2, n, 8, bore: 5)"),
    "letters on a plate": (
        100,
        'let words = ""\nfor _ in 0..n / 10 { words += "Hamburgefo" }\n'
        "box(9 * n, 20, 2).translate(-2, -6) + text(words, 8).extrude(3)",
    ),
    "turns of thread": (20, 'use std.threads\nthreads.rod("M8", 1.25 * n)'),
    "points of a spline": (
        200,
        f"spline(for i in 0..n {{ {ROUND} * (n / 2 + 2 * (i % 2)) }}, closed: true).close().extrude(5)",
    ),
    "sections of a loft": (
        10,
        "loft(for i in 0..n { ellipse(20 + 3 * sin(50 * i), 15).translate(z: 10 * i) }, smooth: true)",
    ),
    "corners of a filleted star": (
        100,
        f"polygon(for i in 0..n {{ {ROUND} * (2 * n + 5 * (i % 2)) }}).extrude(5).fillet(1)",
    ),
    "thousands of imported triangles": (50, 'import("ring-{n}.stl") - cylinder(3, 40, center: true).translate(30)'),
    "separate bodies": (2000, "let all = cube(1)\nfor i in 1..n { all += cube(1).translate(2 * i) }\nall"),
}


@dataclass(order=True)
class Cost:
    seconds: float
    megabytes: float = 0


def best(run: Callable[[], Cost]) -> Cost:
    """The best of five runs, or the only one if it is slow."""
    first = run()
    return first if first.seconds > 3 else min(first, *(run() for _ in range(4)))


def process(*command: str | Path) -> Cost:
    """The time and peak memory of a whole process."""

    def once() -> Cost:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise RuntimeError(f"{command} failed")
        return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)

    return best(once)


def time_peer(kernel_name: str, name: str, answer: Connection) -> None:
    """Runs in a child, so that a peer that hangs can be stopped and geo's memory is measured without it."""
    import csg_models
    import kernels
    import part_models

    kernel = getattr(kernels, kernel_name)()
    model = next(model for model in csg_models.MODELS + part_models.MODELS if model.__name__ == name)
    shapes = []

    def once() -> Cost:
        start = time.perf_counter()
        shapes.append(model(kernel))
        kernel.mesh(shapes[-1])
        return Cost(time.perf_counter() - start)

    answer.send((best(once).seconds, kernel.volume(shapes[-1])))


def time_step_reader(path: Path, answer: Connection) -> None:
    """Open CASCADE, from a STEP file to a mesh in memory. It runs in a child, as `time_peer` does."""
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.STEPControl import STEPControl_Reader

    from kernels import TOLERANCE

    def once() -> Cost:
        start = time.perf_counter()
        reader = STEPControl_Reader()
        reader.ReadFile(str(path))
        reader.TransferRoots()
        BRepMesh_IncrementalMesh(reader.OneShape(), TOLERANCE, False, 0.5, True)
        return Cost(time.perf_counter() - start)

    answer.send(best(once).seconds)


class Bench:
    def __init__(self, geo: Path, folder: Path) -> None:
        self.geo, self.folder = geo, folder

    def script(self, text: str, output: str | None = "stl", *flags: str) -> Cost:
        (path := self.folder / "model.geo").write_text(text)
        action = ["run", path] if output is None else ["build", path, "-o", self.folder / f"out.{output}"]
        return process(self.geo, *map(str, action), *flags)

    def volume(self, name: str) -> float:
        report = subprocess.check_output([self.geo, "info", "--json", MODELS / f"{name}.geo"], text=True)
        return float(json.loads(report)["parts"][0]["volume"])

    def peer(self, kernel: str, name: str) -> float | str:
        """The peer's time, or why there is none."""
        ours, theirs = multiprocessing.Pipe()
        child = multiprocessing.Process(target=time_peer, args=(kernel, name, theirs))
        child.start()
        theirs.close()
        answer = ours.recv() if ours.poll(PEER_PATIENCE) else None
        child.kill()
        if answer is None:
            return f"over {PEER_PATIENCE} s"
        seconds, volume = answer
        return float(seconds) if abs(volume / self.volume(name) - 1) < 0.02 else "another volume"

    def peers(self) -> None:
        parts = ["bracket", "flange", "enclosure", "tee", "handwheel", "holes_100_rounded"]
        csg = ["golf_ball", "holes_900", "holes_one_by_one", "lattice", "menger_4", "perforated_tube", "spheres_64"]
        ratios: dict[str, list[float]] = {"OpenCascade": [], "ManifoldCpp": []}
        print("| Model | geo | Open CASCADE | Manifold |\n|---|--:|--:|--:|")
        for name in parts + csg:
            own = self.script((MODELS / f"{name}.geo").read_text()).seconds
            cells = [f"{own * 1e3:.0f} ms"]
            for kernel, found in ratios.items():
                if kernel == "ManifoldCpp" and name in parts:
                    cells.append("no fillets")
                elif isinstance(seconds := self.peer(kernel, name), str):
                    cells.append(seconds)
                else:
                    found.append(seconds / own)
                    cells.append(f"{seconds * 1e3:.0f} ms ({found[-1]:.1f}x)")
            print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
        summaries: dict[str, Callable[[list[float]], float]] = {
            "geometric mean": statistics.geometric_mean,
            "median": statistics.median,
            "slowest": min,
        }
        for label, summary in summaries.items():
            print(f"| {label} | | {' | '.join(f'{summary(found):.1f}x' for found in ratios.values())} |")

    def kinds(self) -> None:
        for thousands in (50, 500):
            ring, path = self.folder / "ring.geo", self.folder / f"ring-{thousands}.stl"
            ring.write_text("torus(30, 10)")
            build = [self.geo, "build", ring, "-o", path, "--tolerance", str(0.395 / thousands)]
            subprocess.run(list(map(str, build)), check=True, capture_output=True)
        print("| Ten times the | From | Before | After | Time | Memory |\n|---|--:|--:|--:|--:|--:|")
        for kind, (count, text) in KINDS.items():
            few, many = (self.script(f"let n = {n}\n{text}") for n in (count, 10 * count))
            cells = " | ".join(f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in (few, many))
            factors = f"{many.seconds / few.seconds:.1f}x | {many.megabytes / few.megabytes:.1f}x"
            print(f"| {kind} | {count} | {cells} | {factors} |", flush=True)

    def growth(self) -> None:
        plate = "let plate = box(10 * n + 10, 310, 5)\nlet spots = grid(n, 30, 10).map(|p| p + [10, 10])\n"
        ways = {
            "all at once": "plate - for p in spots { cylinder(3, 5).translate(p.x, p.y) }",
            "one by one": "for p in spots { plate -= cylinder(3, 7).translate(p.x, p.y, -1) }\nplate",
            "with filleted rims": 'plate.hole(6, at: spots).fillet(0.5, edges(kind: "circle", max: Z))',
        }
        print("| Holes | 900 | 9,000 | Time | Memory |\n|---|--:|--:|--:|--:|")
        for way, text in ways.items():
            few, many = (self.script(f"let n = {n}\n{plate}{text}") for n in (30, 300))
            cells = " | ".join(f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in (few, many))
            print(f"| {way} | {cells} | {many.seconds / few.seconds:.1f}x | {many.megabytes / few.megabytes:.1f}x |")

    def read_step(self, text: str) -> tuple[Path, Cost]:
        """Writes a script's parts as STEP, and times reading and meshing them."""
        source, path = self.folder / "source.geo", self.folder / "model.step"
        source.write_text(text)
        subprocess.run([self.geo, "build", source, "-o", path], check=True, capture_output=True)
        return path, self.script('let parts = import("model.step", parts: true)', None)

    def step(self) -> None:
        ratios = []
        print("| STEP file | Size | geo | Open CASCADE |\n|---|--:|--:|--:|")
        for name in ["bracket", "flange", "enclosure", "tee", "handwheel", "holes_100_rounded", "thread"]:
            path, own = self.read_step((MODELS / f"{name}.geo").read_text())
            ours, theirs = multiprocessing.Pipe()
            multiprocessing.Process(target=time_step_reader, args=(path, theirs)).start()
            theirs.close()
            ratios.append((seconds := ours.recv()) / own.seconds)
            times = f"{own.seconds * 1e3:.0f} ms | {seconds * 1e3:.0f} ms ({ratios[-1]:.1f}x)"
            print(f"| `{name}` | {path.stat().st_size / 1e3:.0f} kB | {times} |", flush=True)
        print(f"| geometric mean | | | {statistics.geometric_mean(ratios):.1f}x |")
        print("\n| Different parts in an assembly | Size | Time | Memory |\n|--:|--:|--:|--:|")
        part = "box(20 + i / 1000, 12, 6).fillet(1).hole(3, at: [[5, 6], [15, 6]]).translate(y: 15 * i)"
        for count in (200, 2000):
            path, cost = self.read_step(f"for i in 0..{count} {{ {part} }}")
            print(f"| {count} | {path.stat().st_size / 1e6:.0f} MB | {cost.seconds:.2f} s | {cost.megabytes:.0f} MB |")

    def interpreter(self) -> None:
        programs = {
            "a numeric loop": (
                "let total = 0\nlet i = 0\nwhile i < 5e6 { total += i * 0.5 % 7; i += 1 }",
                "def main():\n total = i = 0.0\n while i < 5e6:\n  total += i * 0.5 % 7; i += 1\nmain()",
            ),
            "recursive calls": (
                "fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }\nlet x = fib(32)",
                "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nfib(32)",
            ),
            "a million points": (
                "let points = for i in 0..1000000 { [i, 2 * i, i / 3] }",
                "points = [[i, 2 * i, i / 3] for i in range(1000000)]",
            ),
        }
        print(f"| Program | geo | CPython {sys.version_info.major}.{sys.version_info.minor} |\n|---|--:|--:|")
        for name, (ours, theirs) in programs.items():
            own, other = self.script(ours, None), process(sys.executable, "-S", "-c", theirs)
            print(f"| {name} | {own.seconds * 1e3:.0f} ms | {other.seconds * 1e3:.0f} ms |")

    def jobs(self) -> None:
        csg = (MODELS / "classic_csg.geo").read_text().replace("\n(cube", "\nlet shape = (cube") + "\n"
        cube = "origin: [-16, -16, -16], size: 32"
        two = f"{csg}let a = octree(shape, 9, {cube})\nlet b = octree(shape.rotate(3).scale(0.9), 9, {cube})\n"
        unions = [self.script(f"{two}for _ in 0..{n} {{ print((a + b).volume()) }}", None) for n in (1, 21)]
        jobs = {
            "`geo --version`": process(self.geo, "--version"),
            "ten turns of thread on a core, to STL": self.script((MODELS / "thread.geo").read_text()),
            **{
                f"an octree of `classic_csg`, depth {depth}": self.script(
                    f"{csg}print(octree(shape, {depth}).volume())", None
                )
                for depth in (8, 9, 10)
            },
            "a union of two octrees of depth 9": Cost(
                (unions[1].seconds - unions[0].seconds) / 20, unions[1].megabytes
            ),
            "`menger(4, 81)`, to STL": self.script("menger(4, 81)"),
            "`snowflake(7, 100).extrude(2)`, to STL": self.script("snowflake(7, 100).extrude(2)"),
            "`mandelbrot(size: 2000, steps: 500)`, to PNG": self.script("mandelbrot(size: 2000, steps: 500)", "png"),
            "a torus of 500,000 triangles, to a 1200 x 900 PNG": self.script(
                "torus(30, 10)", "png", "--size", "1200x900", "--tolerance", "0.00079"
            ),
        }
        print("| Job | Time | Memory |\n|---|--:|--:|")
        for name, cost in jobs.items():
            print(f"| {name} | {cost.seconds * 1e3:.0f} ms | {cost.megabytes:.0f} MB |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]).resolve(), Path(folder))
        for table in sys.argv[2:] or ["peers", "growth", "kinds", "interpreter", "jobs", "step"]:
            getattr(bench, table)()
            print(flush=True)


if __name__ == "__main__":
    main()
