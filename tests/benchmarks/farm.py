"""A farm on loopback: what it adds to a job, what a job costs each part, and two workers."""
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import ROOT, seconds

sys.path.insert(0, str(ROOT / "tests/e2e"))
from farms import Farm, Nginx, cluster  # noqa: E402
from harness import Daemon  # noqa: E402
from pictures import saved, scene  # noqa: E402

SMALL_JOBS = 1000
LONG_JOBS = 12
LONG = {"kind": "noise", "size": 1536, "format": "bc7", "quality": "best", "vector": True,
        "type": "white"}


def processor_ms(server):
    """From the scheduler's own count, which unlike the clock's ticks misses no short run."""
    tasks = Path(f"/proc/{server.process.pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e6


def round_trips(daemon, files):
    with daemon.connect() as client:
        times = sorted(seconds(lambda: client.run(file)) * 1e3 for file in files)
    return (f"median {statistics.median(times):.2f} ms, "
            f"99th percentile {times[len(times) * 99 // 100]:.2f}")


def pipelined(daemon, jobs):
    with daemon.connect() as client:
        start = time.perf_counter()
        for inputs, options in jobs:
            client.submit(*inputs, **options)
        assert all(client.outcome()[0]["type"] == "result" for _ in jobs)
        return time.perf_counter() - start


def report_costs(parts, gateway, files):
    before = {name: [processor_ms(server) for server in servers] for name, servers in parts.items()}
    taken = sum(pipelined(gateway, [([file], {}) for file in files[at:at + 500]])
                for at in range(0, len(files), 500))
    print(f"Pipelined: {len(files) / taken:.0f} jobs a second. Processor time a job:")
    for name, servers in parts.items():
        costs = [(processor_ms(server) - old) / len(files) for server,
                 old in zip(servers, before[name])]
        print(f"  {name}: " + ", ".join(f"{cost:.2f}" for cost in sorted(costs)) + " ms")


def report(options):
    files = [saved(scene(64, 64, seed=seed)) for seed in range(3 * SMALL_JOBS)]
    with Daemon("--log-level", "info") as alone:
        print("64x64 PNG to BC7, one daemon:", round_trips(alone, files[:SMALL_JOBS]))
    with tempfile.TemporaryDirectory() as folder:
        nodes, nginx = cluster(Path(folder)), Nginx(Path(folder, "nginx"))
        with nodes[0], nodes[1], nodes[2], nginx, Farm(nodes, nginx.url) as farm:
            gateway, worker = farm.gateway(), farm.worker()
            print("Through three NATS nodes and nginx:", round_trips(gateway, files[:SMALL_JOBS]))
            report_costs({"NATS nodes": nodes, "nginx": [nginx], "gateway": [gateway],
                          "worker": [worker]}, gateway, files[SMALL_JOBS:])
            os.sync()
            report_scaling(farm, gateway, options.rounds)
            farm.worker()
            report_split(farm)


def report_scaling(farm, gateway, rounds):
    jobs = [([], {**LONG, "no_cache": True})] * LONG_JOBS
    ones, twos = [], []
    for _ in range(min(rounds, 3)):
        ones.append(pipelined(gateway, jobs))
        with Daemon(*farm.flags, "--role", "worker", "--threads", 1):
            twos.append(pipelined(gateway, jobs))
    print(f"{LONG_JOBS} long jobs: {min(ones):.1f} s on one one-thread worker, "
          f"{min(twos):.1f} s on two: {min(ones) / min(twos):.2f}x")


def report_split(farm):
    job = [([], {**LONG, "size": 4096, "no_cache": True})]
    whole = pipelined(farm.gateway("--farm-split", 1000), job)
    parts = pipelined(farm.gateway("--farm-split", 1), job)
    print(f"One 4096x4096 best encode: {whole:.1f} s whole, {parts:.1f} s split between the two: "
          f"{whole / parts:.2f}x")
