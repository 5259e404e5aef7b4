"""A thousand jobs through three NATS nodes, three workers and nginx, while each of those fails."""
import json
import signal
import subprocess

import pytest

from farms import Farm, Nginx, cluster, work_of
from harness import BUILD, FIXED_LAYOUT, KILN, PATIENCE_S, succeed, wait_until
from pictures import random_codes, saved
from projects import tree

JOBS = 1000
# One worker and the first gateway run under ThreadSanitizer.
WATCHED = {"program": (*FIXED_LAYOUT, BUILD / "tests/kilnd-tsan"),
           "env": {"TSAN_OPTIONS": "halt_on_error=1"}}


@pytest.fixture
def art(tmp_path):
    (tmp_path / "art").mkdir()
    for index in range(JOBS):
        (tmp_path / f"art/{index}.tga").write_bytes(saved(random_codes(24, 24, 3, index), "TGA"))
    return tmp_path / "art"


@pytest.mark.own_sanitizer
def test_every_job_ends_once_with_a_local_bakes_bytes(art, tmp_path):
    nodes, nginx = cluster(tmp_path), Nginx(tmp_path / "nginx")
    with nodes[0], nodes[1], nodes[2], nginx, Farm(nodes, nginx.url, "--farm-lease", 2) as farm:
        gateway = farm.gateway(**WATCHED)
        workers = [farm.worker(), farm.worker(), farm.worker(**WATCHED)]
        assert nodes[0].stream()["config"]["num_replicas"] == 3
        bake = farm.enter_context(subprocess.Popen(
            ["timeout", str(PATIENCE_S), KILN, "bake", art, "-o", tmp_path / "farmed", "--json",
             "--server", gateway.address], stdout=subprocess.PIPE))
        farm.callback(bake.terminate)
        ended = []

        def go_on_until(count):
            while len(ended) < count:
                ended.append(json.loads(bake.stdout.readline()))

        def stop_in_a_job(worker):
            wait_until(lambda: work_of(worker)["running"]
                       and not worker.process.send_signal(signal.SIGSTOP))

        go_on_until(50)
        stop_in_a_job(workers[0])
        workers[0].kill()
        stop_in_a_job(workers[1])
        farm.callback(workers[1].process.send_signal, signal.SIGCONT)
        go_on_until(150)
        leader = nodes[0].stream()["cluster"]["leader"]
        next(node for node in nodes if node.folder.name == leader).kill()
        go_on_until(350)
        workers[1].process.send_signal(signal.SIGCONT)
        gateway.kill()
        gateway = farm.gateway(path=gateway.path)
        go_on_until(600)
        nginx.kill()
        wait_until(lambda: "is down" in gateway.log())
        nginx.start()
        go_on_until(JOBS)
        assert bake.wait() == 0 and not bake.stdout.read()
        assert len({report["output"] for report in ended}) == JOBS
    succeed("bake", art, "-o", tmp_path / "local")
    assert len(tree(tmp_path / "farmed")) == JOBS
    for name in tree(tmp_path / "local"):
        assert (tmp_path / "farmed" / name).read_bytes() == (tmp_path / "local" / name).read_bytes()
