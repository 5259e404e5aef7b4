"""Real nats-server and nginx processes on loopback, and farms of kilnd around them."""
import json
import os
import random
import shutil
import socket
import subprocess
import urllib.request
from contextlib import ExitStack

from harness import Daemon, wait_until

SEARCH_PATH = os.environ["PATH"] + ":/usr/sbin"


def free_port():
    """Below those that the system hands out, so that it is still free for a restart."""
    while True:
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", random.SystemRandom().randrange(10000, 30000)))
                return probe.getsockname()[1]
            except OSError:
                pass


class Server:
    def __init__(self, folder, port, program, *arguments):
        self.folder, self.port = folder, port
        self.command = [shutil.which(program, path=SEARCH_PATH), *map(str, arguments)]

    def answers(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log)
        wait_until(self.answers)
        return self

    def kill(self, *_):
        self.process.kill()
        self.process.wait()

    __enter__, __exit__ = start, kill


class Nats(Server):
    def __init__(self, folder, extra=""):
        folder.mkdir()
        super().__init__(folder, free_port(), "nats-server", "-c", folder / "nats.conf")
        self.monitor, self.url = free_port(), f"nats://127.0.0.1:{self.port}"
        (folder / "nats.conf").write_text(
            f'server_name: {folder.name}\nlisten: "127.0.0.1:{self.port}"\n'
            f'http: "127.0.0.1:{self.monitor}"\njetstream {{store_dir: "{folder}"}}\n{extra}\n')

    def stream(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{self.monitor}/jsz?streams=true&config=true") as page:
            return json.load(page)["account_details"][0]["stream_detail"][0]


def cluster(folder, count=3):
    ports = [free_port() for _ in range(count)]
    routes = ", ".join(f'"nats://127.0.0.1:{port}"' for port in ports)
    return [Nats(folder / f"n{port}",
                 f'cluster {{name: farm, listen: "127.0.0.1:{port}", routes: [{routes}]}}')
            for port in ports]


class Nginx(Server):
    """WebDAV over the folder `root`."""

    def __init__(self, folder, extra="", listen=""):
        self.root = folder / "root"
        self.root.mkdir(parents=True)
        super().__init__(folder, free_port(), "nginx", "-p", folder, "-c", "nginx.conf",
                         "-e", "stderr")
        self.url = f"http://127.0.0.1:{self.port}/kiln"
        temporary = "".join(f"{name}_temp_path temporary;" for name in
                            ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}} http {{ {temporary} "
            f"access_log access; server {{ listen 127.0.0.1:{self.port} {listen}; root root; "
            f"dav_methods PUT; create_full_put_path on; client_max_body_size 0; {extra} }} }}")


class Farm(ExitStack):
    """Every daemon that it starts must exit cleanly when it is left."""

    def __init__(self, servers, store, *flags):
        super().__init__()
        self.flags = ("--farm", ",".join(server.url for server in servers), "--store", store,
                      *flags)

    def gateway(self, *flags, **rest):
        daemon = self.enter_context(Daemon(*self.flags, "--role", "gateway", *flags, **rest))
        wait_until(lambda: daemon.status()["farm"]["up"])
        return daemon

    def worker(self, *flags, **rest):
        daemon = self.enter_context(
            Daemon(*self.flags, "--role", "worker", "--threads", 1, *flags, **rest))
        wait_until(lambda: "working for the farm" in daemon.log() or daemon.process.poll())
        return daemon


def work_of(worker):
    return worker.status()["farm"]["worker"]


def objects(folder, kind):
    return sorted(folder.glob(f"**/{kind}/*/*"))
