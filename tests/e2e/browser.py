"""Headless Chromium, driven through a pair of pipes. It opens files, and no socket."""
import json
import os
import select
import subprocess

from harness import PATIENCE_S

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1100,900",
         "--remote-debugging-pipe", *(["--no-sandbox"] if os.geteuid() == 0 else [])]


class Browser:
    def __init__(self, profile):
        """Chromium reads descriptor 3 and writes 4."""
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", *FLAGS,
             f"--user-data-dir={profile}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            bufsize=0)
        self.unread, self.last_id, self.session = b"", 0, {}

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE_S)[0]
            more = self.process.stdout.read(1 << 20)
            assert more, "Chromium has ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def send(self, method, **params):
        self.last_id += 1
        self.process.stdin.write(json.dumps({"id": self.last_id, "method": method, "params": params,
                                             **self.session}).encode() + b"\0")

    def call(self, method, **params):
        self.send(method, **params)
        while (message := self.receive()).get("id") != self.last_id:
            pass
        return message["result"]

    def open(self, path):
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.navigate", url=path.as_uri())
        self.evaluate("document.readyState == 'complete' || "
                      "new Promise(done => addEventListener('load', () => done(true)))")

    def evaluate(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                         awaitPromise=True)["result"]["value"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.session = {}
        try:
            self.send("Browser.close")
            self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()
