"""Functions for a worker to call. It imports them by name, which it cannot do from a test file."""

import os
import time

from derive import workers
from derive.errors import InputError


def spin():
    workers.note(os.getpid())
    return sum(range(10**15))  # a loop in C, which never lets a signal handler run


def wait():
    workers.note(os.getpid())
    time.sleep(600)


def chatter():
    print("noise on standard output", flush=True)
    workers.note("half way")
    return "done"


def refuse():
    raise InputError("no such thing")


def recurse():
    return recurse()


def sleep(seconds):
    time.sleep(seconds)
    return "awake"
