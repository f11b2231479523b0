"""Mock programs that deadlock, and others that only look as if they had."""

import sys
import time
from concurrent import futures
from contextlib import suppress

import psutil
import pytest

from paleonet.errors import PaleonetError
from paleonet.ingest.sequences import programs, stalls

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the mocks are shell scripts")

LOOKS = 5
#: Ends once the file `go` is there.
BUSY = "while [ ! -e go ]; do :; done"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a script in DIAMOND's place. Each of its runs adds a line to `runs`."""

    def install(script):
        (tmp_path / "diamond").write_text(f"#!/bin/sh\necho $$ >> runs\n{script}\n")
        (tmp_path / "diamond").chmod(0o755)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(stalls, "LOOK_SECONDS", 0.04)
    monkeypatch.setattr(stalls, "IDLE_LOOKS", LOOKS)
    return install


def numbers(path):
    return [int(line) for line in path.read_text().split()] if path.exists() else []


def at_each_look(monkeypatch, act):
    looks = []

    def wait(*arguments):
        looks.append(futures.wait(*arguments))
        act(len(looks))
        return looks[-1]

    monkeypatch.setattr(stalls, "wait", wait)


def assert_ended(pids):
    deadline = time.monotonic() + 30
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.01)


def test_a_program_that_stalls_once_is_given_its_input_again(install, tmp_path):
    install("if [ -e again ]; then cat; else touch again; echo half; exec sleep 1000; fi")
    text = "more than a pipe holds\n" * 20_000
    assert programs.DIAMOND.run("blastp", text=text) == text
    assert len(numbers(tmp_path / "runs")) == 2


def test_one_that_stalls_again_is_an_error_and_leaves_no_process(install, tmp_path):
    install("sleep 1000 & echo $! >> children; wait")
    with pytest.raises(PaleonetError, match=r"DIAMOND stopped using the processor.*twice.*another version"):
        programs.DIAMOND.run("blastp")
    started = numbers(tmp_path / "runs") + numbers(tmp_path / "children")
    assert len(started) == 4
    assert_ended(started)


def test_even_the_question_of_its_version_may_stall(install):
    install("exec sleep 1000")
    with pytest.raises(PaleonetError, match="DIAMOND stopped"):
        programs.DIAMOND.version()


@pytest.mark.parametrize("case", ["its child works", "its child is starved", "it is suspended"])
def test_a_slow_program_is_left_alone(install, tmp_path, monkeypatch, case):
    if case == "its child works":
        monkeypatch.setattr(stalls, "_WORK_SECONDS", 0.001)
        # On a busy machine, only looks between which it had a turn say anything about its work.
        held_up, used = stalls._is_held_up, stalls._processor_seconds
        last = {}

        def had_no_turn(process):
            before, last[process] = last.get(process), used(process)
            return before == last[process] and held_up(process)

        monkeypatch.setattr(stalls, "_is_held_up", had_no_turn)
    elif case == "its child is starved":
        if not psutil.LINUX:
            pytest.skip("only Linux tells who waits for a processor")
        monkeypatch.setattr(stalls, "_processor_seconds", lambda process: 0)
    install("kill -STOP $$; echo done" if case == "it is suspended" else f"({BUSY}); echo done")

    def release(look):
        if look >= 3 * LOOKS and (runs := numbers(tmp_path / "runs")):
            (tmp_path / "go").touch()
            if psutil.pid_exists(runs[0]) and case == "it is suspended":
                psutil.Process(runs[0]).resume()

    at_each_look(monkeypatch, release)
    assert programs.DIAMOND.run() == "done\n"
    assert len(numbers(tmp_path / "runs")) == 1


def test_a_long_gap_between_two_looks_counts_as_one(install, tmp_path, monkeypatch):
    """As when a laptop has slept."""
    install("mkfifo wake; cat wake")
    woken = []

    def sleep_and_wake(look):
        if not woken and (tmp_path / "wake").exists():
            time.sleep(3 * LOOKS * stalls.LOOK_SECONDS)
            woken.append(look)
        elif woken == [look - 2]:
            (tmp_path / "wake").write_text("done")

    at_each_look(monkeypatch, sleep_and_wake)
    assert programs.DIAMOND.run() == "done"
    assert len(numbers(tmp_path / "runs")) == 1


def test_ctrl_c_ends_the_program_and_its_children(install, tmp_path, monkeypatch):
    install(f"({BUSY}) & echo $! >> children; wait")
    pressed = []

    def press(look):
        if numbers(tmp_path / "children") and not pressed:
            pressed.append(look)
            raise KeyboardInterrupt

    at_each_look(monkeypatch, press)
    with pytest.raises(KeyboardInterrupt):
        programs.DIAMOND.run()
    assert_ended(numbers(tmp_path / "runs") + numbers(tmp_path / "children"))
