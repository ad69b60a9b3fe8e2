"""HiGHS's reader of MPS and LP files, in a process of its own.

The caller may be about to fork, so it must gain no threads, and it must outlive a reader that
crashes or hangs.
"""

import faulthandler
import os
import pickle
import signal
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from optbench.errors import InputError
from optbench.milp.model import Model
from optbench.system.processes import die_with_parent

LEAST_SECONDS = 30.0
SECONDS_PER_MEGABYTE = 2.0
SMALLEST_COEFFICIENT = 1e-12
"""HiGHS drops what is no larger, with a warning, and cannot be set to keep it."""
_BANNER = ("Running HiGHS", "Copyright", "Includes", "Using")


@dataclass(frozen=True)
class Reading:
    log: list[str]
    """The reader's lines, in which the file is called ``model``."""
    model: Model | None = None
    """None if the reader refused the file. It has no names where MPS names are repeated."""
    semi_continuous: int | None = None
    """The first variable that may be 0 or lie within its bounds, which ``model`` cannot say."""
    is_quadratic: bool = False


def read(content: bytes, suffix: str) -> Reading:
    """``suffix`` is ``.mps`` or ``.lp``. Raises InputError if the reader does not come back."""
    seconds = LEAST_SECONDS + SECONDS_PER_MEGABYTE * len(content) / 2**20
    with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
        path = Path(folder) / f"model{suffix}"
        path.write_bytes(content)
        answer, code = _from_child(path, seconds)
    if code == -signal.SIGALRM:
        raise InputError(f"HiGHS's reader had not finished after {seconds:.0f} s, and was stopped")
    if code == -signal.SIGKILL:
        raise InputError("HiGHS's reader was killed, most likely for lack of memory")
    if code:
        how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise InputError(f"HiGHS's reader crashed on it ({how}); the file may be damaged")
    if isinstance(answer, str):
        raise InputError(f"HiGHS's reader failed on it: {answer}")
    return answer


def _from_child(path: Path, seconds: float) -> tuple[Any, int]:
    """Its answer and exit code. A fresh interpreter would cost more than reading most files."""
    parent = os.getpid()
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        # Should a thread of the caller hold a lock that the child needs, the alarm ends it.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child == 0:
        try:
            die_with_parent(parent)
            _answer(path, seconds, writing)
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            answer = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        answer = "it gave no answer"
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        status = os.waitpid(child, 0)[1]
    return answer, os.waitstatus_to_exitcode(status)


def _answer(path: Path, seconds: float, descriptor: int) -> None:
    faulthandler.disable()
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
    signal.setitimer(signal.ITIMER_REAL, seconds)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the reader of fixed MPS prints there
    answer: Reading | str
    try:
        answer = _read_here(path)
    except Exception as error:
        answer = str(error) or type(error).__name__
    with os.fdopen(descriptor, "wb") as pipe:
        pickle.dump(answer, pipe, pickle.HIGHEST_PROTOCOL)


def _read_here(path: Path) -> Reading:
    import highspy  # here, so that it adds nothing to the memory of the caller's runs

    highs, log_path = highspy.Highs(), path.with_name("log")
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("log_file", str(log_path))
    highs.setOptionValue("small_matrix_value", SMALLEST_COEFFICIENT)
    status = highs.readModel(str(path))
    lines = log_path.read_text(errors="replace").replace(str(path), "model").splitlines()
    log = [line for line in lines if line.strip() and not line.startswith(_BANNER)]
    if status == highspy.HighsStatus.kError:
        return Reading(log)

    lp = highs.getLp()
    kinds = np.zeros(lp.num_col_, np.int8)
    if listed := lp.integrality_:
        kinds = np.fromiter(map(int, listed), np.int8, len(listed))
    is_integer = kinds == int(highspy.HighsVarType.kInteger)
    others = np.flatnonzero(~is_integer & (kinds != int(highspy.HighsVarType.kContinuous)))
    model = Model(
        np.array(lp.col_cost_, np.float64),
        np.array(lp.col_lower_, np.float64),
        np.array(lp.col_upper_, np.float64),
        is_integer,
        _matrix(highs),
        np.array(lp.row_lower_, np.float64),
        np.array(lp.row_upper_, np.float64),
        lp.offset_ + 0.0,
        lp.sense_ == highspy.ObjSense.kMaximize,
        lp.col_names_,
        lp.row_names_,
    )
    return Reading(log, model, int(others[0]) if others.size else None, highs.getHessianNumNz() > 0)


def _matrix(highs: Any) -> sparse.csr_array:
    """The arrays of ``getLp`` would come as Python lists, which take longer than the reading."""
    shape, count = (highs.getNumRow(), highs.getNumCol()), highs.getNumNz()
    if count == 0:
        return sparse.csr_array(shape)
    _, starts, rows, values = highs.getColsEntries(shape[1], np.arange(shape[1], dtype=np.int32))
    return sparse.csc_array((values, rows, np.append(starts, np.int32(count))), shape).tocsr()
