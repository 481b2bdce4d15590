"""Workers in processes on this machine, started the same way on every platform."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.process import BaseProcess

from keelwise.decide.executors import Answer, Executor, Item, WorkerError

_MOST_ON_WINDOWS = 61
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Processes(Executor):
    def __init__(self, workers: int) -> None:
        count = min(workers, os.cpu_count() or workers, _MOST_ON_WINDOWS)
        self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _prepare_worker)
        self._started: set[BaseProcess] = set()

    def _as_completed(
        self, task: Callable[[Item], Answer], items: Sequence[Item]
    ) -> Iterator[tuple[int, Answer]]:
        try:
            with self._starting_workers():
                pending = {self._pool.submit(task, item): position for position, item in enumerate(items)}
            while pending:
                # Windows delivers Ctrl-C only between waits.
                for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    yield pending.pop(future), future.result()
        except BrokenProcessPool:
            raise WorkerError(
                "A worker process ended before its work was done. If memory ran short, use fewer workers. "
                "In a script, make the call under 'if __name__ == \"__main__\":'."
            ) from None

    def close(self) -> None:
        for process in self._started:
            process.terminate()
        self._pool.shutdown()

    @contextmanager
    def _starting_workers(self) -> Iterator[None]:
        """The pool starts workers as tasks arrive. They inherit one thread each, and a blocked SIGINT."""
        others = set(multiprocessing.active_children())
        unset = [name for name in _THREAD_SETTINGS if name not in os.environ]
        os.environ.update(dict.fromkeys(unset, "1"))
        if sys.platform != "win32":
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            self._started |= set(multiprocessing.active_children()) - others
            for name in unset:
                del os.environ[name]
            if sys.platform != "win32":
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
