"""The worker process: requests come on standard input and answers leave on standard output, as pickles."""

import os
import pickle
import queue
import threading
from collections.abc import Callable
from typing import Any, BinaryIO


def answering() -> Callable[[str, Any], None]:
    """Take standard output for messages to the parent, and return the function that sends one."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must stay out of the answers
    sending = threading.Lock()

    def send(kind: str, payload: Any) -> None:
        with sending:
            pickle.dump((kind, payload), answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()

    return send


def listening() -> BinaryIO:
    """Take standard input for the parent's messages, and leave an empty one in its place.

    On Windows, a library that looks at standard input as it loads would hang behind a thread that waits on it.
    """
    requests = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return requests


def main() -> None:
    send = answering()
    try:
        from matheur.highs.session import Session
    except Exception as error:
        send("broken", f"{type(error).__name__}: {error}")
        return
    session = Session(send)
    requests: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(listening(), session, requests), daemon=True).start()
    send("ready", None)
    while True:
        action, arguments = requests.get()
        try:
            send("answer", getattr(session, action)(**arguments))
        except Exception as error:
            send("error", f"{type(error).__name__}: {error}")


def _listen(stream: BinaryIO, session: Any, requests: queue.SimpleQueue[tuple[str, Any]]) -> None:
    """Runs beside HiGHS, so that the worker can be stopped, and ends as soon as its parent does."""
    try:
        while True:
            action, payload = pickle.load(stream)
            if action == "inject":
                session.injected = payload
            elif action == "forget":
                session.forget()
            elif action == "stop":
                session.stop.set()
            else:
                session.stop.clear()
                session.injected = None
                requests.put((action, payload))
    finally:
        os._exit(0)
