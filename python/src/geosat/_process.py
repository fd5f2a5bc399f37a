"""One process of "geosat serve", and the exchange of lines with it."""

import contextlib
import itertools
import json
import os
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Mapping, Sequence
from io import BufferedReader, FileIO
from pathlib import Path
from typing import Any, TypeAlias, cast

from ._errors import BY_CODE, GeosatError

PROTOCOL = 1

Reply: TypeAlias = dict[str, Any]


def program() -> Path:
    """Returns the path of the geosat program that came with this package, for its other commands."""
    return Path(__file__).with_name("bin") / ("geosat.exe" if sys.platform == "win32" else "geosat")


class Process:
    """A server that answers one request at a time, and ends when this object or the interpreter does."""

    def __init__(self, flags: Sequence[str]) -> None:
        # In a group of its own it does not get the terminal's Ctrl-C, and so outlives one. With
        # --attached it ends when its input does, which is when this interpreter dies in any way.
        group = 0
        if sys.platform == "win32":
            group = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        try:
            self._child = subprocess.Popen(
                [program(), "serve", "--attached", *flags],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                start_new_session=True,
                creationflags=group,
            )
        except OSError as error:
            raise GeosatError(f"cannot start {program()}: {error}") from error
        self.pid = self._child.pid
        self._input = cast(FileIO, self._child.stdin)
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._ids = itertools.count(1)
        self._asking, self._writing = threading.Lock(), threading.Lock()
        self._finalizer = weakref.finalize(self, _end, self._child)
        _running.add(self)
        # A read that a signal interrupts can lose bytes, and on Windows none does. A queue has neither fault.
        threading.Thread(target=_read, args=(self._child.stdout, self._lines), name="geosat", daemon=True).start()

    def close(self) -> None:
        self._finalizer()

    def ask(self, request: Mapping[str, object]) -> Reply:
        """Returns the reply to a request, or raises its error. An interruption cancels the request."""
        if not self._finalizer.alive:
            raise GeosatError("the model is closed, or belongs to the process that this one was forked from")
        with self._asking:
            number = next(self._ids)
            line = json.dumps({"id": number, "protocol": PROTOCOL, **request}, separators=(",", ":")) + "\n"
            try:
                self._write(line.encode())
                reply: Reply = json.loads(self._await(b'{"id":%d,' % number))
            except BaseException:
                self.cancel()
                raise
        if not reply["ok"]:
            raise BY_CODE.get(reply["error"]["code"], GeosatError)(reply["error"]["message"])
        return reply

    def cancel(self) -> None:
        """Ends any request under way. The first line end closes one that was cut short."""
        self._write(b'\n{"id":0,"op":"cancel"}\n')

    def _write(self, data: bytes) -> None:
        # If the process is gone, the end of its output says so, and why.
        with self._writing, contextlib.suppress(OSError, ValueError):
            rest = memoryview(data)
            while rest:
                rest = rest[self._input.write(rest) :]

    def _await(self, start: bytes) -> bytes:
        """Returns the line that begins so, past the replies to requests that were given up."""
        complaints: list[bytes] = []
        while True:
            try:
                line = self._lines.get(timeout=0.1)
            except queue.Empty:
                continue
            if not line.endswith(b"\n"):
                self._lines.put(b"")
                self.close()
                said = b"".join(complaints[:10]).decode(errors="replace").strip()
                raise GeosatError(said or f"the geosat process has ended, with status {self._child.returncode}")
            if line.startswith(start):
                return line
            if line.startswith(b'{"id":null,') and (b"limit of" in line or b'"code":"memory"' in line):
                return line  # The request was too large for its id to be read.
            if not line.startswith(b"{"):
                complaints.append(line)

    def disown(self) -> None:
        """Lets go of a process that is the parent's, so that its input still ends when the parent does."""
        self._finalizer.detach()
        self._input.close()
        self._child.returncode = 0  # There is no child here to wait for.
        self._writing = threading.Lock()


def _read(output: FileIO, lines: "queue.SimpleQueue[bytes]") -> None:
    try:
        with BufferedReader(output, 1 << 16) as buffered:
            for line in buffered:
                lines.put(line)
    finally:
        lines.put(b"")


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()  # It has nothing to save.
    child.wait()
    cast(FileIO, child.stdin).close()


_running: "weakref.WeakSet[Process]" = weakref.WeakSet()


def _after_fork() -> None:
    for process in _running:
        process.disown()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
