"""A small process that wakes a suspended worker when their parent goes. Only then can the worker notice, and end."""

import contextlib
import pickle
import sys

import psutil


def main() -> None:
    _, worker_id = pickle.load(sys.stdin.buffer)
    with contextlib.suppress(psutil.Error):
        worker = psutil.Process(worker_id)
        sys.stdin.buffer.read()
        worker.resume()
