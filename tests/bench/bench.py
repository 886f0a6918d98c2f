"""Littoral's benchmarks. Each figure is a ratio of measurements made in this run, beside its target."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any, Callable, NamedTuple

import littoral
import numpy as np
from jobs import jobs

KITE = Path(__file__).resolve().parents[2] / "samples/kite.toml"
SQUARE = "obstacle.shape={name='polygon',vertices=[[-1,-1],[1,-1],[1,1],[-1,1]]}"
MPIRUN = ["mpirun", "--oversubscribe", "--allow-run-as-root", "-n"]
# What each job should gain on release 0.2.
GAINS = {"angles": 5, "coast": 4, "spectrum": 3, "small": 3, "large": 2.5, "lens": 2, "cavity": 1.5}
GAINS |= {"resting": 20, "bars": 8, "wire": 4, "barrier": 3.5, "row": 3, "crystal": 3, "array": 1.5}


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(command: list[Any], threads: int, repeats: int, before: list[str] | None = None) -> Timing:
    """The least wall time of a whole process, and the greatest peak memory of any."""
    best = Timing(float("inf"), 0, "")
    for _ in range(repeats):
        with tempfile.NamedTemporaryFile("r") as memory:
            start = time.perf_counter()
            done = subprocess.run(
                [*(before or []), "time", "-f%M", "-a", "-o", memory.name, *map(str, command)],
                check=True,
                capture_output=True,
                text=True,
                env={**os.environ, "OMP_NUM_THREADS": str(threads)},
            )
            best = min(best, Timing(time.perf_counter() - start, max(map(int, memory)) * 1024e-6, done.stdout))
    return best


def report(name: str, figure: float, target: str, detail: str) -> None:
    relation, limit = target.split()
    holds = figure >= float(limit) if relation == ">=" else figure <= float(limit)
    print(f"{'ok  ' if holds else 'MISS'} {name:<58} {figure:7.3g}  {target:<8} {detail}", flush=True)


def compare(name: str, top: float, bottom: float, target: str, unit: str = "s") -> None:
    report(name, top / bottom, target, f"{top:.3g} {unit} / {bottom:.3g} {unit}")


class Benchmarks:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.bin = arguments.build / "bin"

    def solve(
        self, *settings: str, threads: int = 1, repeats: int = 7, ranks: int = 0, flags: Any = ("--json",)
    ) -> Timing:
        command = [self.bin / "littoral", "solve", KITE, *flags, *(f"--set={one}" for one in settings)]
        return timed(command, threads, repeats, [*MPIRUN, str(ranks)] if ranks else None)

    def measure(self, *words: Any, threads: int = 1) -> dict[str, float]:
        timing = timed([self.bin / "littoral_measure", *words], threads, 1)
        return {**json.loads(timing.output), "megabytes": timing.megabytes}

    def peer(self, name: str, command: str | None, ours: Timing, target: str = ">= 50") -> None:
        if command is None:
            print(f"     {name}: not given; Littoral takes {ours.seconds:.3g} s")
        else:
            compare(name, float(timed(["sh", "-c", command], 1, 1).output.split()[-1]), ours.seconds, target)

    def dense(self) -> None:
        hankel = self.measure("hankel")
        glibc = hankel["glibc_ns"]
        compare("glibc / Hankel functions, real", glibc, hankel["real_ns"], ">= 20", "ns")
        compare("glibc / Hankel functions, complex", glibc, hankel["complex_ns"], ">= 5", "ns")
        given = ["wavenumber=256", "obstacle.nodes=2400", "method.quadrature=mk", "method.smoother=planewave"]
        soft, hard = (self.solve(*given, f"obstacle.boundary={wall}", threads=2) for wall in ("dirichlet", "neumann"))
        compare("kite, k = 256, 2400 nodes / glibc for 2400^2", soft.seconds, glibc * 2400**2 / 1e9, "<= 0.5")
        compare("its memory / (1.5 matrices + 50 MB)", soft.megabytes, 1.5 * 16 * 2.4**2 + 50, "<= 1", "MB")
        compare("Neumann / Dirichlet", hard.seconds, soft.seconds, "<= 2")
        report("kite, k = 4, milliseconds", 1000 * self.solve(threads=2, repeats=20).seconds, "<= 50", "")
        with tempfile.TemporaryDirectory() as folder:
            drop = ["wavenumber=64", "obstacle.shape=drop", "output.grid={x=[-1.5,3.5],y=[-2.5,2.5],size=[800,800]}"]
            methods = {"to 1e-10": ["tolerance=1e-10"], "MK": ["obstacle.nodes=1200", "method.smoother=planewave"]}
            for name, method in methods.items():
                grid = self.solve(*drop, *method, threads=2, repeats=3, flags=["--json", "--out", folder])
                pairs = 800**2 * json.loads(grid.output)["runs"][0]["unknowns"]
                compare(
                    f"glibc / 800 x 800 grid at the drop, {name} ({grid.megabytes:.0f} MB)",
                    glibc * pairs / 1e9,
                    grid.seconds,
                    ">= 15",
                )

    def tolerance(self) -> None:
        self.peer(
            "chunkIE / square to 1e-12",
            self.arguments.chunkie_square,
            self.solve(SQUARE, "wavenumber=5", "incident.angle=0.3", "tolerance=1e-12"),
        )
        manual = min(
            self.solve(
                "wavenumber=64",
                "obstacle.nodes=640",
                "method.estimate=false",
                f"method.solver={solver}",
                "method.smoother=none",
                repeats=15,
            )
            for solver in ("auto", "lu", "gmres")
        )
        compare(
            "kite, k = 64: tolerance only / best manual",
            self.solve("wavenumber=64", repeats=15).seconds,
            manual.seconds,
            "<= 2.5",
        )
        given = ["wavenumber=32", "obstacle.nodes=600", "method.estimate=false"]
        compare(
            "penetrable / Dirichlet, 600 nodes",
            self.solve(*given, "obstacle.boundary={name='penetrable',index=1.5}").seconds,
            self.solve(*given).seconds,
            "<= 8",
        )

    def multipole(self) -> None:
        for tolerance in (1e-6, 1e-12):
            for high in (False, True):
                seconds = []
                for n in (10**5, 10**6):
                    words = ["sum", n, n / 30 if high else 10, tolerance]
                    name = f"N = {n:.0e}, k = {'N/30' if high else 10}, {tolerance:g}"
                    ours = self.measure(*words)
                    seconds.append(ours["apply"])
                    compare(f"{name} (error {ours['error']:.0e}): plan / apply", ours["plan"], ours["apply"], "<= 3")
                    if self.arguments.fmm2d:
                        peer = self.measure(*words, self.arguments.fmm2d)
                        compare(
                            f"  time, fmm2d (error {peer['error']:.0e}) / ours", peer["apply"], ours["apply"], ">= 4"
                        )
                        compare("  memory, ours / fmm2d", ours["megabytes"], peer["megabytes"], "<= 0.5", "MB")
                compare("  ten times the points", seconds[1], seconds[0], "<= 14")
                compare("  one thread / two", seconds[1], self.measure(*words, threads=2)["apply"], ">= 1.7")

    def scale(self) -> None:
        one = self.solve("wavenumber=256", repeats=11)
        self.peer("mpspack / kite, k = 256", self.arguments.mpspack_kite, one)
        self.peer("chunkIE / kite, k = 256", self.arguments.chunkie_kite, one)
        many = self.solve("wavenumber=256", "incident.angle={from=0,to='359 deg',count=360}", repeats=3)
        compare("360 angles / one", many.seconds, one.seconds, "<= 4")
        large = [
            self.solve("wavenumber=4000", "tolerance=1e-8", threads=threads, repeats=2).seconds for threads in (1, 2)
        ]
        compare("kite, k = 4000: one thread / two", large[0], large[1], ">= 1.7")

    def regions(self) -> None:
        def block(left: int, right: int, index: float) -> str:
            shape = f"{{name='polygon',vertices=[[{left},-1],[{right},-1],[{right},1],[{left},1]]}}"
            return f"{{shape={shape},boundary={{name='penetrable',index={index},flux_ratio={index**-2}}}}}"

        for k in (3, 30):
            split, whole = (
                self.solve(f"wavenumber={k}", f"obstacle=[{bodies}]", repeats=5).seconds
                for bodies in (f"{block(-1, 0, 1.5)},{block(0, 1, 2.2)}", block(-1, 1, 2.2))
            )
            compare(f"square of two materials / of one, k = {k}", split, whole, "<= 4")
        for wall in ("dirichlet", "neumann"):
            strip, circle = (
                self.solve("wavenumber=2000", f"obstacle.boundary={wall}", f"obstacle.shape={shape}", repeats=2).seconds
                for shape in ("{name='polyline',vertices=[[0,0],['pi',0]]}", "circle")
            )
            compare(f"{wall} strip of 1000 wavelengths / circle", strip, circle, "<= 3")
        shell = "{shape='circle',scale=%r,boundary={name='penetrable',index=%r}}"
        onions = (",".join(shell % (1 - j / count, 2 - j % 2 / 2) for j in range(count)) for count in (30, 3))
        thirty, three = (
            self.solve("wavenumber=5", "tolerance=1e-8", f"obstacle=[{onion}]", repeats=3).seconds for onion in onions
        )
        compare("thirty nested circles / three", thirty, three, "<= 15")
        many, few = (self.measure("graph", bodies)["graph"] for bodies in (10000, 1000))
        compare("graph of 10,000 touching bodies / of 1,000", many, few, "<= 13")

    def grounds(self) -> None:
        kernels = {
            "rigid": "half-plane",
            "impedance": "{name='half-plane',ground='impedance',admittance='0.2-0.3i'}",
            "substrate": "{name='substrate',index=1.5,flux_ratio=0.44}",
        }
        for k, repeats in ((92, 7), (5400, 1)):
            scene = [f"wavenumber={k}", "tolerance=1e-8", "incident.angle=-1", "obstacle.center=[0,2]"]
            found = {
                name: self.solve(*scene, f"method.kernel={kernel}", repeats=repeats) for name, kernel in kernels.items()
            }
            unknowns = json.loads(found["rigid"].output)["runs"][0]["unknowns"]
            for name, target in (("impedance", "<= 3"), ("substrate", "<= 5")):
                own, rigid = found[name], found["rigid"]
                compare(f"{name} / rigid ground, {unknowns} unknowns", own.seconds, rigid.seconds, target)
                compare("  memory", own.megabytes, rigid.megabytes, "<= 2", "MB")
        for job in ("noise-barrier", "silver-wire"):
            self.gallery(job, "<= 20")

    def sources(self) -> None:
        for name, shape in {"kite, k = 128": ["wavenumber=128"], "square, k = 30": ["wavenumber=30", SQUARE]}.items():
            driven = self.solve(*shape, "incident=[]", "obstacle.boundary={name='rigid',value='nx*cos(3*y)'}")
            lit = self.solve(*shape, "obstacle.boundary=rigid")
            compare(f"driven / scattering, {name}", driven.seconds, lit.seconds, "<= 1.2")
        bend = "{name='polygon',vertices=[[0,0],[3,0],[3,2.5],[2.3,2.5],[2.3,1],[0,1]]}"
        duct = "obstacle={shape=%s,enclosure=true,boundary=['rigid','rigid',%s,'rigid','rigid',%s]}"
        absorber = "{name='impedance',admittance=1}"
        for k in (7, 60):
            scene = [f"wavenumber={k}", "tolerance=1e-8", "output={points=[[2.6,2]]}"]
            ports = self.solve(*scene, "incident=[]", duct % (bend, "'port'", "'port'"), repeats=3)
            one = self.solve(*scene, "incident={type='point',position=[0.5,0.4]}", duct % (bend, absorber, absorber))
            modes = len(json.loads(ports.output)["runs"][0]["ports"]["mode"])
            compare(f"scattering matrix of {modes} modes / one source in the duct", ports.seconds, one.seconds, "<= 2")
        scene = ["wavenumber=20", "obstacle.shape={name='rectangle',width='w'}"]
        swept = self.solve(*scene, "variables.w={from=1,to=2,count=21}", repeats=2)
        alone = [self.solve(*scene, f"variables.w={w}", repeats=2) for w in np.linspace(1, 2, 21)]
        compare("a sweep of 21 widths / its solves", swept.seconds, sum(one.seconds for one in alone), "<= 1")
        compare("  memory / that of the largest", swept.megabytes, alone[-1].megabytes, "<= 1.1", "MB")
        for job in ("loudspeaker", "silencer", "road-barriers", "metasurface", "coated-airfoil", "harbour"):
            self.gallery(job, "<= 10")

    def along_z(self) -> None:
        def inside(timing: Timing) -> float:
            return float(json.loads(timing.output)["runs"][0]["seconds"]["total"])

        wall = "obstacle={shape={name='polygon',vertices=[[-0.1,0],[0.1,0],[0.1,3],[-0.1,3]]},boundary='rigid'}"
        rod = "obstacle={shape='circle',center=[0,2],boundary={name='penetrable',index=1.7}}"
        for name, obstacle in {"a barrier": wall, "a rod that guides": rod}.items():
            for z in (0, 10):
                scene = ["wavenumber=9", "tolerance=1e-3", "method.kernel=half-plane", obstacle]
                line = self.solve(*scene, "incident={type='point',position=[-5,0.5]}", "output={points=[[10,1.5]]}")
                places = ["incident={type='point',position=[-5,0.5,0]}", f"output={{points=[[10,1.5,{z}]]}}"]
                point = self.solve(*scene, *places, repeats=2)
                solves = json.loads(point.output)["runs"][0]["solves"]
                compare(f"point / line, {name}, z = {z}, {solves} solves", inside(point), inside(line), "<= 40")
                compare("  memory", point.megabytes, line.megabytes, "<= 3", "MB")
        self.gallery("real-road", "<= 30")

        glass = ["polarization=H", "tolerance=1e-8", "obstacle.boundary={name='penetrable',index=1.5}"]
        wavy = "obstacle.shape={name='formula',x='t/2',y='0.3*cos(t)',open=true}"
        for name, scene in {
            "kite, k = 10": ["wavenumber=10"],
            "kite, k = 60": ["wavenumber=60"],
            "square, k = 5": ["wavenumber=5", SQUARE],
            "grating, k = 9": ["wavenumber=9", "period=pi", "incident.angle=-1", "output={}", wavy],
        }.items():
            tilted, upright = (self.solve(*glass, *scene, f"incident.tilt={tilt}", repeats=3) for tilt in (0.6, 0))
            compare(f"tilted light / untilted, {name}", tilted.seconds, upright.seconds, "<= 6")
            compare("  memory", tilted.megabytes, upright.megabytes, "<= 4", "MB")

        core = "obstacle={shape=%s,boundary={name='penetrable',index=%r}}"
        box = "modes={re=%s,im=[-0.01,0.01]}"
        fibre = self.poles("modes", "wavenumber=3.6", core % ("'circle'", 1.45), box % [1.25, 1.4], threads=2)
        report("a fibre's fundamental mode to 1e-10, seconds", fibre.seconds, "<= 0.2", "")
        silicon = core % ("{name='rectangle',width=0.5,height=0.22}", 3.476 / 1.444)
        scene = ["wavenumber='2 * pi * 1.444 / 1.55'", silicon]
        strip = self.poles("modes", *scene, "tolerance=1e-6", box % [1.6, 1.8])
        one = self.solve(*scene, "tolerance=1e-6", "polarization=E", "incident.tilt=0.6", repeats=1)
        compare("a silicon strip's mode / one tilted solve, memory", strip.megabytes, one.megabytes, "<= 3", "MB")
        self.peer("MPB / that mode", self.arguments.mpb_strip, strip, ">= 100")

    def layers(self) -> None:
        def stack(count: int, waves: float, k: float) -> str:
            layers = (f"{{thickness={waves * 2 * np.pi / k},index={(2, 1.3, 1.7)[j % 3]}}}" for j in range(count))
            return f"layer=[{','.join(layers)}]"

        for k, repeats in ((10, 7), (92, 5), (1000, 1)):
            scene = [f"wavenumber={k}", "tolerance=1e-8", "incident.angle=-1", "obstacle.center=[0,2]"]
            scene.append("method.kernel={name='substrate',index=1.5}")
            plain = self.solve(*scene, repeats=repeats).seconds
            for count, waves, target in ((3, 0.15, "<= 1.5"), (3, 3, "<= 1.5"), (30, 0.15, "<= 3")):
                layered = self.solve(*scene, stack(count, waves, k), repeats=repeats).seconds
                compare(f"{count} layers of {waves} wavelengths / substrate, k = {k}", layered, plain, target)

    def crystals(self) -> None:
        rods = ["lattice=[[1,0],[0,1]]", "incident=[]", "output={}", "obstacle.shape={name='circle',radius=0.2}"]
        rods.append("obstacle.boundary={name='penetrable',index='sqrt(8.9)'}")
        path = ["bloch={path=['G','X','M','G'],count=48}", "resonances={re=[0,7.4]}", "tolerance=1e-8"]
        diagram = self.poles("resonances", *rods, *path, threads=2)
        bands = sum(pole["multiplicity"] for pole in json.loads(diagram.output)["resonances"]) / 48
        report("bands at 48 Bloch vectors to 1e-8, seconds", diagram.seconds, "<= 5", f"{bands:.1f} bands")
        one = self.poles("resonances", *rods, "bloch=['pi',0]", "resonances={re=[0,5]}", "tolerance=1e-6")
        self.peer("MPB / four bands at X", self.arguments.mpb_rods, one, ">= 100")

    def gallery(self, job: str, target: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [self.bin / "littoral", "solve", KITE.parent / f"gallery/{job}.toml", "--out", folder]
            report(f"gallery: {job}, seconds", timed(command, 2, 1).seconds, target, "")

    def job(self, text: str, threads: int = 1, runner: Path | None = None) -> Timing:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "job.toml")
            file.write_text(text)
            pictures = ["--out", folder] if "grid" in text else []
            return timed([runner or self.bin / "littoral", "solve", file, "--json", *pictures], threads, 1)

    def jobs(self) -> None:
        def result(run: Any) -> Any:
            if "diffraction" in run:
                series = run["diffraction"]["reflected"]["amplitude"]
            else:
                series = run["far_field"] if run.get("far_field", {}).get("re") else run["points"]["total"]
            return np.array(series["re"]) + 1j * np.array(series["im"])

        gains = []
        for name, text in jobs().items():
            own = self.job(text)
            compare(f"{name}: one thread / two", own.seconds, self.job(text, 2).seconds, ">= 1.6")
            if self.arguments.baseline:
                old = self.job(text, runner=self.arguments.baseline)
                ours, theirs = (map(result, json.loads(one.output)["runs"]) for one in (own, old))
                gap = max(abs(a - b).max() / abs(b).max() for a, b in zip(ours, theirs, strict=True))
                target = f">= {GAINS[name]}"
                compare(f"  time, baseline / ours (they differ by {gap:.0e})", old.seconds, own.seconds, target)
                compare("  memory, ours / baseline", own.megabytes, old.megabytes, "<= 1", "MB")
                gains.append(old.seconds / own.seconds)
        if gains:
            report("geometric mean of the gains", float(np.exp(np.mean(np.log(gains)))), ">= 3.5", "")

    def baselines(self) -> None:
        races = json.loads(timed([sys.executable, "-B", Path(__file__).with_name("baselines.py")], 1, 1).output)
        for (name, race), target in zip(races.items(), (3, 10, 1, 3, 0.0333), strict=True):
            compare(f"{name} (size {race['size']})", race["theirs"], race["ours"], f">= {target}")

    def busy_core(self) -> None:
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
            try:
                for name in ("lens", "cavity", "crystal"):
                    two, one = (self.job(jobs()[name], threads).seconds for threads in (2, 1))
                    compare(f"{name} beside a busy process: two threads / one", two, one, "<= 1.25")
            finally:
                rival.kill()

    def routes(self) -> None:
        angles = "incident.angle={from=0,to=6,count=%d}"
        scenes = {
            "kite, k = 16": ["wavenumber=16"],
            "kite, k = 64": ["wavenumber=64"],
            "kite, k = 256": ["wavenumber=256"],
            "kite, k = 64, 10 angles": ["wavenumber=64", angles % 10],
            "kite, k = 128, 100 angles": ["wavenumber=128", angles % 100],
            "square, k = 30": ["wavenumber=30", SQUARE],
            "glass kite, k = 30": ["wavenumber=30", "obstacle.boundary={name='penetrable',index=1.5}"],
        }
        for name, scene in scenes.items():
            auto, *named = (
                self.solve(*scene, f"method.solver={solver}", repeats=2).seconds
                for solver in ("auto", "lu", "fmm", "direct")
            )
            compare(f"{name}: auto / best named solver", auto, min(named), "<= 1.3")
        near, far = (
            self.solve(SQUARE, "obstacle.boundary=neumann", angles % 36, f"output.points=[[{x},{x}]]").seconds
            for x in (1.001, 4)
        )
        compare("36 angles on a square: a point near a corner / far away", near, far, "<= 2")

    def gratings(self) -> None:
        def grating(*settings: str, repeats: int = 3) -> Timing:
            return self.solve("incident.angle=-1", "output={}", *settings, repeats=repeats)

        def wavy(period: float, height: float, index: float) -> str:
            shape = f"{{name='formula',x='{period}*t/(2*pi)',y='{height}+0.05*{period}^0.5*cos(t)',open=true}}"
            return f"{{shape={shape},boundary={{name='penetrable',index={index}}}}}"

        for k in (4, 64):
            cell, alone = grating(f"wavenumber={k}", "period=3.5"), grating(f"wavenumber={k}")
            compare(f"a row of kites / one, k = {k}", cell.seconds, alone.seconds, "<= 4")
        scene = ["wavenumber=9", "period=1", f"obstacle=[{wavy(1, 0, 1.5)}]"]
        many = grating(*scene, "incident.angle={from=-1.5,to=-0.1,count=200}")
        compare("200 angles on a grating / one", many.seconds, grating(*scene).seconds, "<= 25")
        stacks = [",".join(wavy(1, -0.3 * j, 1.5 + j % 2 / 2) for j in range(count)) for count in (40, 10)]
        forty, ten = (grating(*scene, "tolerance=1e-8", f"obstacle=[{stack}]", repeats=1) for stack in stacks)
        compare("forty layers / ten", forty.seconds, ten.seconds, "<= 5")
        compare("  memory", forty.megabytes, ten.megabytes, "<= 5", "MB")
        surface = f"obstacle=[{wavy(1000, 0, 1.5)}]"
        long = grating("wavenumber=6.28", "period=1000", "tolerance=1e-6", surface, repeats=1)
        report("a period of 1000 wavelengths, GB", long.megabytes / 1000, "<= 4", f"{long.seconds:.3g} s")
        ridge = "{name='polyline',vertices=[[0,0],[0,1],[0.5,1],[0.5,0],[1,0]]}"
        metal = f"obstacle=[{{shape={ridge},boundary={{name='penetrable',index='0.22+6.71i'}}}}]"
        lamellar = grating("wavenumber='2 pi'", "period=1", "incident.angle='-60 deg'", metal)
        self.peer("Meep / a lamellar metal grating", self.arguments.meep_lamellar, lamellar)

    def poles(self, study: str, *settings: str, threads: int = 1) -> Timing:
        command = [self.bin / "littoral", study, KITE, "--json", *(f"--set={one}" for one in settings)]
        return timed(command, threads, 3)

    def design(self) -> None:
        def seconds(call: Callable[[], object]) -> float:
            return min(timeit.repeat(call, number=1, repeat=3))

        random = np.random.default_rng(0)
        glass = {"name": "penetrable", "index": 2}
        rods = [{"shape": {"name": "circle", "radius": random.uniform(0.1, 0.2)}, "boundary": glass,
                 "center": [0.6 * (i % 10) + random.uniform(-0.05, 0.05), 0.6 * (i // 10)]} for i in range(67)]
        t = np.linspace(0, 2 * np.pi, 100, endpoint=False)
        polygon = {"shape": {"name": "polygon", "vertices": (1 + 0.2 * np.cos(3 * t)) * np.exp(1j * t)}}
        scenes: dict[str, Any] = {
            "67 rods, 201 parameters": (rods, 5, 1e-10, ["obstacle.center", "obstacle.shape.radius"]),
            "a kite, every point's displacement": ({"shape": "kite"}, 50, 1e-10, []),
            "a polygon's 100 vertices": (polygon, 5, 1e-4, ["obstacle.shape.vertices"]),
        }
        for name, (obstacle, k, tolerance, keys) in scenes.items():
            problem = {"wavenumber": k, "tolerance": tolerance, "incident": {"type": "plane"}, "obstacle": obstacle}
            objective = littoral.Objective(problem, parameters=keys, far_field=[1], threads=1)
            compare(f"gradient / solve: {name}", seconds(objective),
                    seconds(lambda: littoral.solve(problem, threads=1)), "<= 6" if obstacle is polygon else "<= 2.5")

        ellipse = ["obstacle.shape={name='ellipse',a=1.2,b=0.8}", "obstacle.boundary={name='penetrable',index=2}"]
        search = self.poles("resonances", *ellipse, "resonances={re=[3.9,5.9],im=[-0.4,0]}")
        one = self.solve(*ellipse, "wavenumber=5")
        compare(f"{len(json.loads(search.output)['resonances'])} poles of an ellipse / one solve, without start-up",
                search.seconds, json.loads(one.output)["runs"][0]["seconds"]["total"], "<= 150")
        compare("  memory", search.megabytes, one.megabytes, "<= 3", "MB")
        disc = self.poles("resonances", "obstacle={shape='circle',boundary={name='penetrable',index=3}}",
                          "resonances={re=[3.25,3.35],im=[-0.01,0]}")
        print("    ", json.loads(disc.output)["resonances"])
        self.peer("Meep / a disc's mode", self.arguments.meep_disc, disc)

    def operators(self) -> None:
        for nodes, repeats in ((1000, 9), (100000, 1)):
            k, angles = 0.06 * nodes, np.arange(8.0)
            keys: dict[str, Any] = {"wavenumber": k, "tolerance": 1e-8, "obstacle": {"shape": "kite", "nodes": nodes},
                                    "method": {"quadrature": "panel", "estimate": False}, "threads": 1}
            targets, fields = 3 * np.exp(1j * angles), {}

            def built_in() -> None:
                fields["built in"] = littoral.solve(incident={"type": "plane"}, **keys).field(targets, scattered=True)

            def own() -> None:
                mesh = littoral.mesh(**keys)
                on, far = (littoral.operators(mesh, "helmholtz", wavenumber=k, targets=at) for at in (None, targets))
                density = (on.I / 2 + on.K - 0.6j * k * on.S).solve(-np.exp(1j * k * mesh.points[:, 0]))
                fields["own"] = (far.K - 0.6j * k * far.S) @ density

            users, engines = (min(timeit.repeat(call, number=1, repeat=repeats)) for call in (own, built_in))
            gap = abs(fields["own"] - fields["built in"]).max()
            compare(f"a user's equation / built in, {nodes} unknowns ({gap:.0e} apart)", users, engines, "<= 1.5")
            command = self.arguments.chunkie_equation
            self.peer("  chunkIE / the user's", command and f"{command} {nodes} {k}", Timing(users, 0, ""), ">= 20")
        for tolerance in (1e-6, 1e-12):
            for n in (10**5, 10**6):
                ours = self.measure("sum", n, 0, tolerance)
                name = f"Laplace, N = {n:.0e}, {tolerance:g} (error {ours['error']:.0e})"
                compare(f"{name}: plan / apply", ours["plan"], ours["apply"], "<= 3")
                if self.arguments.fmm2d:
                    peer = self.measure("sum", n, 0, tolerance, self.arguments.fmm2d)
                    compare(f"  time, fmm2d (error {peer['error']:.0e}) / ours", peer["apply"], ours["apply"], ">= 20")

    def front_ends(self) -> None:
        inside, outside = [], []
        for _ in range(15):
            start = time.perf_counter()
            solution = littoral.solve(KITE, wavenumber=256, threads=1)
            outside.append(time.perf_counter() - start)
            inside.append(solution.runs[0]["seconds"]["total"])
        compare("Python call / engine, kite, k = 256", min(outside), min(inside), "<= 1.05")
        start = time.perf_counter()
        for _ in range(500):
            littoral.solve(wavenumber=2, tolerance=1e-6, incident={"type": "plane"}, obstacle={"shape": "circle"})
        report("Python call, circle at k = 2, milliseconds", 2 * (time.perf_counter() - start), "<= 1.5", "")
        sweep = [
            self.solve("wavenumber={from=20,to=120,count=200}", ranks=ranks, repeats=2).seconds for ranks in (1, 2)
        ]
        compare("200 wavenumbers: one rank / two", sweep[0], sweep[1], ">= 1.7")
        for ranks in (2, 4):
            small, large = (
                self.solve(
                    f"obstacle.nodes={nodes}", "method.solver=lu", "method.estimate=false", ranks=ranks, repeats=1
                ).megabytes
                for nodes in (300, 6000)
            )
            compare(
                f"memory of a rank / its share of the matrix, {ranks} ranks",
                large - small,
                16 * 6**2 / ranks,
                "<= 1.25",
                "MB",
            )


def main() -> None:
    groups: dict[str, Callable[[Benchmarks], None]] = {
        "dense": Benchmarks.dense,
        "tolerance": Benchmarks.tolerance,
        "multipole": Benchmarks.multipole,
        "scale": Benchmarks.scale,
        "regions": Benchmarks.regions,
        "grounds": Benchmarks.grounds,
        "sources": Benchmarks.sources,
        "along-z": Benchmarks.along_z,
        "layers": Benchmarks.layers,
        "crystals": Benchmarks.crystals,
        "jobs": Benchmarks.jobs,
        "baselines": Benchmarks.baselines,
        "busy-core": Benchmarks.busy_core,
        "routes": Benchmarks.routes,
        "gratings": Benchmarks.gratings,
        "design": Benchmarks.design,
        "operators": Benchmarks.operators,
        "front-ends": Benchmarks.front_ends,
    }
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--only", action="append", choices=list(groups), help="run this group")
    parser.add_argument("--baseline", type=Path, metavar="RUNNER", help="another build to time the jobs against")
    parser.add_argument("--fmm2d", metavar="LIBRARY", help="a libfmm2d.so to compare with")
    for peer in "mpspack-kite chunkie-kite chunkie-square meep-disc meep-lamellar mpb-strip mpb-rods".split():
        parser.add_argument(f"--{peer}", metavar="COMMAND", help="solves that problem, and prints its seconds last")
    parser.add_argument("--chunkie-equation", metavar="COMMAND", help="the same for the kite, given its nodes and k")
    arguments = parser.parse_args()
    for name in arguments.only or groups:
        groups[name](Benchmarks(arguments))


if __name__ == "__main__":
    main()
