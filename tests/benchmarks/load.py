"""A bounded load test on loopback: two replicas behind nginx, the limits, and what one core serves. Linux only.

python -m tests.benchmarks.load [replicas] [limits] [speed]

`limits` also sends the HEIC photo whose path is in LARGE_HEIC.
"""

import io
import json
import os
import re
import resource
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil
import requests
from PIL import Image

from tests.server.samples import ENDLESS, FAST, LINES, PHOTO, endless_job, read_text
from tests.servers import running_server, wait_for

GIGABYTE = 10**9
NGINX = """
daemon off; master_process off; pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path unused; uwsgi_temp_path unused; scgi_temp_path unused;
    upstream cipherlens { least_conn; %s }
    server {
        listen 127.0.0.1:%d;
        client_max_body_size 150m;
        location / {
            proxy_pass http://cipherlens;
            proxy_http_version 1.1;
            proxy_read_timeout 360s;
            proxy_next_upstream error http_503 non_idempotent;
        }
    }
}
"""


def accepts(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def nginx(replicas):
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin") or sys.exit("Install nginx first.")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    upstreams = " ".join(f"server {replica.url.removeprefix('http://')} max_fails=0;" for replica in replicas)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "nginx.conf").write_text(NGINX % (upstreams, port))
        with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "errors"]) as process:
            try:
                wait_for(lambda: accepts(port), 10)
                yield f"http://127.0.0.1:{port}"
            finally:
                process.terminate()


def read_photo(url, photo=PHOTO, options=FAST, **how):
    return requests.post(f"{url}/v1/decipher", photo, params=options, timeout=400, **how)


def answer(reply):
    last = json.loads(reply.text.splitlines()[-1])
    return {name: value for name, value in last.items() if name not in ("timings_ms", "type")}


def saved(image, kind, **options):
    out = io.BytesIO()
    image.save(out, kind, **options)
    return out.getvalue()


def sample_page(megapixels):
    page = Image.open(io.BytesIO(PHOTO))
    scale = (megapixels * 1e6 / page.width / page.height) ** 0.5
    return page.resize((int(page.width * scale), int(page.height * scale)))


def peak_bytes(pid):
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def worker_of(server):
    return server.events("worker_ready")[-1]["worker"]


def replicas():
    with running_server(threads=1) as one, running_server(threads=2) as two, nginx([one, two]) as url:
        expected = answer(read_photo(one.url))
        yield "replicas with 1 and 2 threads give the same answer", answer(read_photo(two.url)) == expected
        with ThreadPoolExecutor(12) as clients:
            pair = list(clients.map(read_photo, [url] * 2))
            yield "two requests at once are both served", [answer(reply) for reply in pair] == [expected] * 2
            burst = list(clients.map(read_photo, [url] * 12))
        statuses = Counter(reply.status_code for reply in burst)
        held = all(
            answer(r) == expected if r.ok else r.status_code == 503 and "Retry-After" in r.headers for r in burst
        )
        yield f"a burst of 12 gets that answer or 503 with Retry-After: {dict(statuses)}", held and statuses[200] >= 2
        yield "30 requests in sequence are all served", all(read_text(url).ok for _ in range(30))

        with endless_job(url), endless_job(url):
            health = [requests.get(f"{url}/v1/health", timeout=5) for _ in range(50)]
            slowest = max(reply.elapsed.total_seconds() for reply in health)
            yield f"health answers with every worker busy, in at most {slowest:.2f} s", all(r.ok for r in health)
        yield "clients that leave free their workers", wait_for(lambda: one.idle_workers() and two.idle_workers(), 20)

        with ExitStack() as uploads:
            for _ in range(20):
                client = uploads.enter_context(socket.create_connection(("127.0.0.1", int(one.url.split(":")[2]))))
                client.sendall(b"POST /v1/decipher HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999\r\n\r\nslow")
            yield "20 stalled uploads hold no worker", read_text(one.url).ok

        with endless_job(one.url) as doomed:
            other = read_photo(url, headers=LINES, stream=True)
            os.kill(worker_of(one), signal.SIGKILL)
            held = list(doomed)[-1]["code"] == "worker_lost" and answer(other) == expected
        yield "a killed worker costs only its own request, and is replaced", held and read_text(one.url).ok

        running = read_photo(one.url, headers=LINES, stream=True)
        one.process.terminate()
        meanwhile = [read_text(url).ok for _ in range(6)]
        yield "SIGTERM lets a request finish", answer(running) == expected and one.process.wait(60) == 0
        yield "the other replica takes over meanwhile", all(meanwhile)

        with endless_job(two.url):
            for process in (two.process, *psutil.Process(two.process.pid).children(recursive=True)):
                process.send_signal(signal.SIGINT)
            yield "Ctrl-C stops a busy server at once", two.process.wait(10) == 0


def past_the_limits():
    pages = {"save_all": True, "append_images": [Image.new("1", (50, 50))] * 40}
    many_symbols = {"symbols": [{"id": number} for number in range(1001)]}
    yield "bytes", "decipher", {"data": iter([bytes(10**6)] * 150 + [b"x"])}
    yield "pixels", "decipher", {"data": saved(Image.new("1", (30000, 30000), 1), "PNG")}
    yield "pages", "decipher", {"data": saved(Image.new("1", (50, 50)), "TIFF", **pages)}
    yield "glyphs", "decipher/text", {"data": "1 2 3 " * 10001}
    yield "characters", "decipher/text", {"data": "a" * 500_001}
    yield "key symbols", "decipher/text", {"json": {"ciphertext": "1 2", "key": many_symbols}}
    yield "nesting", "decipher/text", {"data": '{"key":' + "[" * 10**6}


def near_the_limits():
    large = sample_page(69.9)
    yield "70 megapixels as JPEG", [saved(large, "JPEG")]
    yield "70 megapixels as PNG", [saved(large, "PNG", compress_level=1)]
    if heic := os.environ.get("LARGE_HEIC"):  # we have no encoder
        yield "a large HEIC", [Path(heic).read_bytes()]
    yield "48 megapixels as WebP", [saved(sample_page(48), "WEBP", method=0)]
    grey = np.asarray(sample_page(48).convert("L")).astype(np.uint16) * 257
    yield "48 megapixels as 16-bit TIFF", [saved(Image.fromarray(grey), "TIFF")]
    yield "49 megapixels as a 147 MB TIFF", [saved(sample_page(49), "TIFF")]
    yield "40 pages in 148 MB", [saved(sample_page(12), "JPEG").ljust(3_700_000, b"\0")] * 40


@contextmanager
def capped_server(**settings):
    """The cap counts all writable memory, touched or not, so it lies above the resident memory that is reported."""
    with running_server(threads=1, **settings) as server:
        resource.prlimit(worker_of(server), resource.RLIMIT_DATA, (3 * GIGABYTE // 2,) * 2)
        yield server


def limits():
    with capped_server(deadline_seconds=5) as server:
        for name, route, how in past_the_limits():
            reply = requests.post(f"{server.url}/v1/{route}", timeout=30, **how)
            yield (
                f"too many {name}, {reply.elapsed.total_seconds():.1f} s: {reply.json().get('detail')}",
                (reply.status_code == 413),
            )
        reply = requests.post(f"{server.url}/v1/decipher/text", json=ENDLESS, timeout=70)
        warned = "deadline" in " ".join(reply.json().get("warnings", []))
        yield f"a deadline of 5 s gives a reading and a warning after {reply.elapsed.total_seconds():.0f} s", warned
    with capped_server() as server:
        for name, files in near_the_limits():
            Path(f"/proc/{worker_of(server)}/clear_refs").write_text("5")  # resets the peak
            parts = [("image", data) for data in files]
            reply = requests.post(f"{server.url}/v1/decipher", files=parts, data=FAST, timeout=400)
            peak = peak_bytes(worker_of(server))
            outcome = reply.json().get("verdict") or reply.json()["code"]
            yield f"{name}: {outcome}, with a peak of {peak / 1e6:.0f} MB", reply.ok and peak < GIGABYTE


def speed(pages=6):
    photo = saved(sample_page(12), "JPEG", quality=90)
    with running_server(threads=1) as server:
        for language in ("en", "auto"):
            started = time.perf_counter()
            replies = [read_photo(server.url, photo, {"language": language, "seed": seed}) for seed in range(pages)]
            rate = 60 * pages / (time.perf_counter() - started)
            solved = all(reply.json().get("verdict") == "solved" for reply in replies)
            yield f"one worker with one thread, language={language}: {rate:.1f} pages of 12 megapixels a minute", solved
        for language in requests.get(f"{server.url}/v1/languages").json()["languages"]:
            read_text(server.url, language=language["code"])
        peak = peak_bytes(worker_of(server))
        yield f"the worker's peak memory, with every language used: {peak / 1e6:.0f} MB", peak < GIGABYTE


def main():
    parts = {part.__name__: part for part in (replicas, limits, speed)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    failures = 0
    for name in sys.argv[1:] or parts:
        for finding, held in parts[name]():
            print("ok  " if held else "FAIL", finding, flush=True)
            failures += not held
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
