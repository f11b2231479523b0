"""Commands in child processes, with something going wrong at a chosen statement."""

import multiprocessing
import os
import signal
import sys
import threading

import neo4j

import paleonet
from paleonet.cypher import connection, statements

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "paleonet.project",
        "paleonet.workflows.loading",
        "paleonet.workflows.ancestors",
        "paleonet.engine.ancestors.inference",
        "paleonet.workflows.histories.reconstructing",
        "paleonet.engine.core.backward.replay",
    ]
)


def in_child(location, command, *, at=None, fault=None):
    """Start `command`, a method's name with its arguments. `fault()` is called before statement `at`.

    The child exits with 0, with 2 on a PaleonetError, and with 130 on Ctrl-C.
    """
    count = _CONTEXT.Value("i", 0, lock=False)
    child = _CONTEXT.Process(target=_run, args=(dict(os.environ), location, command, at, fault, count))
    child.start()
    child.statements = count
    return child


def finish(child):
    child.join(300)
    if child.exitcode is None:
        child.kill()
    return child.exitcode


def kill_command():
    os.kill(os.getpid(), signal.SIGKILL)


def interrupt(delay):
    threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()


def kill_server(pid, delay):
    threading.Timer(delay, os.kill, [pid, signal.SIGKILL]).start()


def _run(environment, location, command, at, fault, count):
    os.environ.update(environment)
    # A shell ignores Ctrl-C in what it starts in the background.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Small batches give a small input many transactions.
    statements.BATCH_ROWS = 40
    connection.RETRY_SECONDS = 0
    run = neo4j.Transaction.run

    def counted(*arguments, **keywords):
        count.value += 1
        if count.value == at:
            fault()
        return run(*arguments, **keywords)

    neo4j.Transaction.run = counted
    method, argument, options = command
    try:
        with paleonet.connect(location) as project:
            getattr(project, method)(*(argument if isinstance(argument, tuple) else [argument]), **options)
    except paleonet.PaleonetError:
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
