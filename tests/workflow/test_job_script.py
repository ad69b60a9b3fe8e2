import signal
import subprocess
import sys

from tests.support import ROOT, write


def test_an_interrupt_while_a_job_imports_ends_it_without_a_traceback():
    write("optbench/__init__.py", "import signal; signal.raise_signal(signal.SIGINT)")
    script = write("job.py", (ROOT / "workflow" / "scripts" / "job.py").read_text())
    done = subprocess.run(
        [sys.executable, "-S", script],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (done.returncode, done.stderr) == (-signal.SIGINT, b"")
