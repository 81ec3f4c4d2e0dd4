import io
import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import pytest
from click.testing import CliRunner
from PIL import Image

import cipherlens
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_server.batch import reading, workers
from cipherlens_server.cli import main


def put(folder, leaves):
    for number, leaf in enumerate(leaves, 1):
        (folder / f"{number}.png").write_bytes(leaf.png)


def statuses(folder):
    pages = json.loads((folder / "deciphered/summary.json").read_text())["pages"]
    return [(page["file"], page["page"], page["status"]) for page in pages]


def results(folder):
    """Each result's identity on disk, which a rewrite changes."""
    return {path.name: path.stat().st_mtime_ns for path in (folder / "deciphered/pages").glob("*.json")}


def rewritten(folder, action):
    before = results(folder)
    action()
    return sorted(name for name, stamp in results(folder).items() if before.get(name) != stamp)


def test_learns_a_key_past_bad_and_blank_pages_and_reads_the_rest(tmp_path, leaves, run):
    names = ["f1.png", "f2.png", "f3.png", "f11.png", "f12.png", "f20.png"]
    for name, leaf in zip(names, leaves, strict=True):
        (tmp_path / name).write_bytes(leaf.png)
    Image.new("L", (600, 400), 230).save(tmp_path / "f10.png")  # the first choice for learning
    (tmp_path / "f4.png").write_bytes(leaves[0].png[:900])

    done = run("--learn-pages", 4)

    assert done.exit_code == 4
    assert "8 pages: 6 solved, 1 blank, 1 failed\n  blank: f10.png\n  failed: f4.png" in done.stdout
    assert "f4.png: The image is damaged" in done.stderr
    assert [file for file, _, _ in statuses(tmp_path)] == [f"f{n}.png" for n in (1, 2, 3, 4, 10, 11, 12, 20)]
    out = tmp_path / "deciphered"
    assert max(leaf.error(out / f"pages/{name}.json") for name, leaf in zip(names, leaves, strict=True)) < 0.07
    assert (out / "plaintext.txt").read_text().startswith("# f1.png: solved\nmy dear brother")
    assert len(set(json.loads((out / "key.json").read_text())["batch"]["pages"]) & set(names)) == 4
    assert cipherlens.result_from_json((out / "pages/f1.png.json").read_bytes()).language == "en"

    (tmp_path / "f4.png").write_bytes(leaves[0].png)
    assert rewritten(tmp_path, lambda: run("--learn-pages", 4)) == ["f4.png.json"]
    assert run().exit_code == 0

    for name in [*names[1:], "f4.png", "f10.png"]:
        (tmp_path / name).unlink()
    (tmp_path / "f1.png").write_bytes(b"")
    assert run().stderr.startswith("The options, or the pages that the key came from, have changed.\nNo key")


def test_takes_more_pages_until_solved(tmp_path, write_leaves, run):
    put(tmp_path, write_leaves(SAMPLE_TEXT[:330], rows=2))
    done = run("--learn-pages", 1)
    attempts = [line.count(".png") for line in done.stderr.splitlines() if line.startswith("Learning")]
    assert attempts[:2] == [1, 2]
    assert "my dear brother" in (tmp_path / "deciphered/plaintext.txt").read_text()


def test_an_unsolved_key_is_applied_only_on_request(tmp_path, write_leaves, run):
    put(tmp_path, write_leaves(scramble="shuffled")[:2])
    attempt = tmp_path / "deciphered/attempt.json"

    done = run()
    assert done.exit_code == 5
    assert "No key was found" in done.stderr
    assert list(attempt.parent.iterdir()) == [attempt]

    done = run("--key", attempt)
    assert done.exit_code == 3
    assert "doubtful reading" in done.stderr


def test_a_folder_of_blank_pages_gives_no_key(tmp_path, run):
    Image.new("L", (600, 400), 230).save(tmp_path / "1.png")
    done = run()
    assert (done.exit_code, done.stderr) == (5, "No key was found. No page has writing that can be read.\n")


def test_an_edited_key_stands(tmp_path, leaves, key_file, run):
    put(tmp_path, leaves[:1])
    key, saved = json.loads(key_file.read_text()), tmp_path / "deciphered/key.json"
    saved.parent.mkdir()
    for letter in "mx":
        symbols = [s | {"text": letter, "locked": True} if s["text"] == "m" else s for s in key["symbols"]]
        saved.write_text(json.dumps(key | {"symbols": symbols, "batch": {"key": "as it was learnt", "pages": []}}))
        assert "Using the edited key" in run().stderr
        assert f"{letter}y dear" in (tmp_path / "deciphered/plaintext.txt").read_text()


def test_resumes_and_notices_changes(tmp_path, leaves, key_file, run, monkeypatch):
    put(tmp_path, leaves[:2])
    write_json = reading.write_json

    def write_then_interrupt(*arguments):
        write_json(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(reading, "write_json", write_then_interrupt)
        assert run("--key", key_file).exit_code == 130
    assert len(results(tmp_path)) == 1

    def again(*arguments):
        return rewritten(tmp_path, lambda: run("--key", key_file, *arguments))

    assert len(again()) == 1
    assert again() == []
    (tmp_path / "2.png").write_bytes(leaves[4].png)
    assert again() == ["2.png.json"]
    assert leaves[4].error(tmp_path / "deciphered/pages/2.png.json") < 0.05
    (tmp_path / "deciphered/pages/1.png.json").write_text('{"plaintext": "my d')
    assert again() == ["1.png.json"]
    assert again("--seed", 1) == ["1.png.json", "2.png.json"]


def test_a_local_cluster_reads_each_page_of_a_pdf(tmp_path, leaves, key_file):
    first, second = (Image.open(io.BytesIO(leaf.png)) for leaf in leaves[:2])
    first.save(tmp_path / "book.pdf", save_all=True, append_images=[second])
    arguments = ["batch", tmp_path, "--key", key_file, "--workers", 1, "--effort", "fast"]
    done = CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0
    assert statuses(tmp_path) == [("book.pdf", 1, "solved"), ("book.pdf", 2, "solved")]
    assert leaves[1].error(tmp_path / "deciphered/pages/book.pdf.0002.json") < 0.05


def test_a_killed_worker_loses_no_page_and_few_are_in_flight(
    tmp_path, leaves, key_file, run, cluster, dask_process, monkeypatch
):
    put(tmp_path, leaves + leaves[:2])
    page_bytes, ahead = workers.page_bytes, []

    def counted(page):
        ahead.append(len(ahead) + 1 - len(results(tmp_path)))
        return page_bytes(page)

    monkeypatch.setattr(workers, "page_bytes", counted)
    arguments = ("worker", cluster.scheduler.address, "--nthreads", 1, "--no-nanny", "--name", "doomed")
    with dask_process(*arguments) as doomed, ThreadPoolExecutor() as pool:
        cluster.wait_for_workers(2, timeout=120)
        running = pool.submit(run, "--key", key_file)
        while not (results(tmp_path) and any(cluster.processing(["doomed"]).values())):
            assert not running.done()
            time.sleep(0.02)
        doomed.kill()
        assert len(results(tmp_path)) < 8
        assert running.result(timeout=300).exit_code == 0
    assert len(cluster.nthreads()) == 1
    assert (
        max(leaf.error(tmp_path / f"deciphered/pages/{n}.png.json") for n, leaf in enumerate(leaves + leaves[:2], 1))
        < 0.05
    )
    assert max(ahead) == 4


def test_workers_with_other_models_are_refused(tmp_path, leaves, key_file, run, monkeypatch):
    put(tmp_path, leaves[:1])
    monkeypatch.setattr(reading, "model_versions", lambda: {"embedder": "newer"})
    done = run("--key", key_file)
    assert done.exit_code == 1
    assert "same release" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--language", "klingon"], 1, "no model of the language"),
        (["--workers", "2"], 2, "cannot be used with --scheduler"),
        (["--output", "1.png/out"], 1, "--output written"),
        (["--key", "names.txt"], 1, "no pictures"),
    ],
)
def test_mistakes_are_named(tmp_path, leaves, run, monkeypatch, arguments, code, message):
    put(tmp_path, leaves[:1])
    (tmp_path / "names.txt").write_text("#KEY: x\n01 - e\n")
    monkeypatch.chdir(tmp_path)
    done = run(*arguments)
    assert done.exit_code == code
    assert message in done.stderr


def test_an_empty_folder(run):
    assert "holds no images or PDFs" in run().stderr


def test_a_scheduler_that_does_not_answer(tmp_path, leaves):
    put(tmp_path, leaves[:1])
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        unused.bind(("127.0.0.1", 0))
        done = CliRunner().invoke(main, ["batch", str(tmp_path), "--scheduler", f"127.0.0.1:{unused.getsockname()[1]}"])
    assert done.exit_code == 1
    assert "No Dask scheduler answers" in done.stderr


def test_without_the_extra(tmp_path):
    program = (
        "import sys; sys.modules.update(dask=None, distributed=None);from cipherlens_server.cli import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", program, "batch", tmp_path], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.endswith("pip install '.[batch]'\n")
