"""Times OpenSees on the jobs in bench/jobs/modal.yaml and transient.yaml, at its cheapest setting that meets their accuracy.

Needs the `opensees` module of conda-forge's package, or `openseespy`. The model is rebuilt for each case, in one process.
The right answers are OpenSees' own, extrapolated from fine meshes and steps. Its beams are rigid in shear, which these
slender rods feel by less than 1e-6.
"""
import os

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
import itertools
import math
import sys
import time

try:
    import opensees as ops
except ImportError:
    import openseespy.opensees as ops

TOLERANCES = {"modal": 1e-5, "modal-coarse": 1e-3, "transient": 1e-3}
EA = 1e7
DURATION = 4.5
SCHEMES = {"Newmark": (0.5, 0.25), "HHT": (0.9,)}
ANGLES = [math.radians(20 + 70 * i / 4) for i in range(5)]
FORCES = [0.2 + 0.6 * i / 4 for i in range(5)]


def cantilever(angle, elements, mass, transformation):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for i in range(elements + 1):
        turn = angle * i / elements
        ops.node(i, math.sin(turn) / angle, (1 - math.cos(turn)) / angle)
    ops.fix(0, 1, 1, 1)
    ops.geomTransf(transformation, 1)
    flags = ["-cMass"] if mass == "consistent" else []
    for i in range(elements):
        ops.element("elasticBeamColumn", i + 1, i, i + 1, EA, 1.0, 1.0, 1, "-mass", 1.0, *flags)
    ops.constraints("Plain")
    ops.numberer("Plain")


def frequencies(angle, elements, mass):
    cantilever(angle, elements, mass, "Linear")
    ops.system("ProfileSPD")
    return [math.sqrt(abs(squared)) for squared in ops.eigen(3)]


def deflections(force, elements, steps, scheme, algorithm, tolerance):
    cantilever(math.pi / 3, elements, "lumped", "Corotational")
    step = DURATION / steps
    rise = [math.sin(math.pi / 2 * min(i * step, 1)) ** 2 for i in range(steps + 2)]
    ops.timeSeries("Path", 1, "-dt", step, "-values", *rise)
    ops.pattern("Plain", 1, 1)
    ops.load(elements, 0.0, -force, 0.0)
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", tolerance, 25)
    ops.algorithm(algorithm)
    ops.integrator(scheme, *SCHEMES[scheme])
    ops.analysis("Transient")
    history = [0.0]
    for _ in range(steps):
        if ops.analyze(1, step):
            return [math.nan, math.nan]
        history.append(-ops.nodeDisp(elements, 2))
    top = max(range(1, steps), key=history.__getitem__)
    before, here, after = history[top - 1 : top + 2]
    return [history[-1], here + (after - before) ** 2 / (8 * (2 * here - before - after))]


def extrapolated(coarse, fine, ratio=2):
    """Richardson's rule for an error of second order."""
    return [(ratio**2 * b - a) / (ratio**2 - 1) for a, b in zip(coarse, fine)]


def error_of(solve, cases, answers, tolerance):
    """Gives up at the first case that misses."""
    worst = 0.0
    for case, right in reversed(list(zip(cases, answers))):
        errors = [abs(value / exact - 1) for value, exact in zip(solve(case), right)]
        if not all(error <= tolerance for error in errors):
            return math.inf
        worst = max(worst, *errors)
    return worst


def rate_of(solve, cases, seconds):
    start, count = time.process_time(), 0
    while count == 0 or time.process_time() - start < seconds:
        for case in cases:
            solve(case)
        count += len(cases)
    return count / (time.process_time() - start)


def report(job, families, cases, answers):
    """Each family lists settings by rising cost. Its first that is accurate enough competes with the other families'."""
    found = []
    for family in families:
        for method, solve in family:
            error = error_of(solve, cases, answers, TOLERANCES[job.split()[0]])
            if error < math.inf:
                found.append((rate_of(solve, cases, 0.1), method, error, solve))
                break
    if not found:
        sys.exit(f"{job}: no setting meets the accuracy")
    _, method, error, solve = max(found, key=lambda entry: entry[0])
    rate = max(rate_of(solve, cases, 0.7) for _ in range(3))
    print(f"| {job} | OpenSees | {method} | {error:.1e} | {rate:,.{0 if rate >= 100 else 1}f} |", flush=True)


def modal():
    def plain(n, mass):
        return f"{n} elasticBeamColumn, {mass} mass", lambda angle: frequencies(angle, n, mass)

    def richardson(n, mass):
        def solve(angle):
            return extrapolated(frequencies(angle, n, mass), frequencies(angle, 2 * n, mass))

        return f"Richardson {n}+{2 * n} elements, {mass} mass", solve

    answers = [richardson(60, "lumped")[1](angle) for angle in ANGLES]
    sizes = sorted({round(4 * 1.05**i) for i in range(115)})
    for job in ("modal", "modal-coarse"):
        for label, setting in [(job, plain), (f"{job} extrapolated", richardson)]:
            families = [[setting(n, mass) for n in sizes] for mass in ("consistent", "lumped")]
            report(label, families, ANGLES, answers)


def transient():
    def label(scheme, algorithm, tolerance):
        return f"{scheme}, {algorithm} to {tolerance}"

    def plain(n, steps, *option):
        return f"{n} corotational elements, {steps} steps, {label(*option)}", lambda P: deflections(P, n, steps, *option)

    def richardson(n, steps, *option):
        def solve(P):
            return extrapolated(deflections(P, n, steps, *option), deflections(P, 2 * n, 2 * steps, *option))

        return f"Richardson {n}+{2 * n} elements, {steps}+{2 * steps} steps, {label(*option)}", solve

    answers = [richardson(16, 1000, "Newmark", "Newton", 1e-9)[1](force) for force in FORCES]
    options = [(scheme, "Newton", tolerance) for scheme in SCHEMES for tolerance in (1e-1, 1e-4)]
    for job, setting, meshes, steps in [
        ("transient", plain, (32, 48, 64, 80, 96, 128), (200, 300, 450, 600, 900, 1400)),
        ("transient extrapolated", richardson, (3, 4, 5, 6, 8, 12), (45, 70, 100, 150, 200, 300, 450)),
    ]:
        sizes = sorted(itertools.product(meshes, steps), key=lambda size: (size[0] + 1) * size[1])
        report(job, [[setting(*size, *option) for size in sizes] for option in options], FORCES, answers)


if __name__ == "__main__":
    ops.logFile(os.devnull, "-noEcho")
    for name in sys.argv[1:] or ["modal", "transient"]:
        {"modal": modal, "transient": transient}[name]()
