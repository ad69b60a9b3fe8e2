"""Runs a command against a real one-node SLURM that lives in a temporary folder, on loopback.

    python scripts/local_slurm.py optbench run --profile slurm

It uses the programs that .ci/unpack-slurm puts into build/slurm, or else installed ones, and
neither reads nor writes the system's configuration, state or munge socket.
"""

import contextlib
import getpass
import ipaddress
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from optbench.system.processes import tethered

UNPACKED = Path(__file__).resolve().parent.parent / "build" / "slurm" / "usr"
CLIENTS = (
    "sacct",
    "sacctmgr",
    "sbatch",
    "scancel",
    "scontrol",
    "sinfo",
    "squeue",
    "srun",
    "sshare",
)
DAEMONS = ("munged", "slurmctld", "slurmd", "slurmstepd")
WAIT_SECONDS = 60
CONFIGURATION = """
ClusterName=local
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
SlurmUser={user}
SlurmdUser={user}
PluginDir={plugins}
PlugStackConfig={folder}/plugstack.conf
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
KillWait=5
NodeName={host} NodeAddr={address} CPUs={cores} RealMemory={megabytes}
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""


def obstacle() -> str | None:
    """Why the cluster cannot be started here, if so."""
    if lacking := [name for name in (*DAEMONS, *CLIENTS) if _program(name) is None]:
        return f"needs {lacking[0]}: run .ci/unpack-slurm"
    if not ipaddress.ip_address(_address()).is_loopback:
        return "SLURM listens on the address of this host's name, which is not a loopback one"
    return None


@contextlib.contextmanager
def local_cluster(cores: int = 2, megabytes: int = 16384) -> Iterator[dict[str, str]]:
    """Yields the environment in which SLURM's commands reach this cluster."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        environment = _configure(folder, cores, megabytes)

        def start(*words: object) -> None:
            with (folder / f"{words[0]}.out").open("w") as log:
                daemon = subprocess.Popen(
                    list(map(str, words)),
                    env=environment,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
            stack.enter_context(daemon)
            stack.enter_context(tethered(daemon.pid))

        def ask(*words: str) -> str:
            return subprocess.run(words, env=environment, capture_output=True, text=True).stdout

        def drain() -> None:
            ask("scancel", f"--user={getpass.getuser()}")
            _wait_until(lambda: not ask("squeue", "--noheader"), folder)

        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        flags = [f"--{flag}={folder}/munge.{suffix}" for flag, suffix in files.items()]
        start("munged", "--foreground", *flags)
        _wait_until((folder / "munge.socket").exists, folder)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-d", _program("slurmstepd"))
        _wait_until(lambda: ask("sinfo", "--noheader", "--format=%t").strip() == "idle", folder)
        stack.callback(drain)
        yield environment


def _configure(folder: Path, cores: int, megabytes: int) -> dict[str, str]:
    folder.chmod(0o755)  # munged insists that its socket can be reached
    for name in ("bin", "state", "spool"):
        (folder / name).mkdir()
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "plugstack.conf").touch()
    prefix = Path(str(_program("slurmd"))).parent.parent
    plugins = next(prefix.glob("lib*/**/auth_munge.so")).parent
    with socket.socket() as first, socket.socket() as second:
        for probe in (first, second):
            probe.bind((_address(), 0))
        ports = [first.getsockname()[1], second.getsockname()[1]]
    host, user = socket.gethostname().partition(".")[0], getpass.getuser()
    values = {"host": host, "address": _address(), "user": user, "ports": ports}
    values |= {"folder": folder, "plugins": plugins, "cores": cores, "megabytes": megabytes}
    (folder / "slurm.conf").write_text(CONFIGURATION.format(**values))
    # Wrappers, because Snakemake drops SLURM_CONF before it calls srun.
    libraries = f"{plugins}:{plugins.parent}:{next(UNPACKED.glob('lib/*-gnu*'), plugins)}"
    settings = [f"SLURM_CONF={folder}/slurm.conf", f"LD_LIBRARY_PATH={libraries}"]
    for name in (*DAEMONS, *CLIENTS):
        call = shlex.join(["exec", "env", *settings, str(_program(name))])
        (folder / "bin" / name).write_text(f'#!/bin/sh\n{call} "$@"\n')
        (folder / "bin" / name).chmod(0o755)
    outer = ("SLURM_", "SBATCH_", "SRUN_")  # of a real cluster that this may be run on
    inherited = {key: value for key, value in os.environ.items() if not key.startswith(outer)}
    return inherited | {"PATH": f"{folder}/bin:{os.environ['PATH']}"}


def _program(name: str) -> str | None:
    path = f"{UNPACKED}/bin:{UNPACKED}/sbin:/usr/bin:/usr/sbin"
    return shutil.which(f"{name}-wlm", path=path) or shutil.which(name, path=path)


def _address() -> str:
    return socket.gethostbyname(socket.gethostname())


def _wait_until(condition: Callable[[], bool], folder: Path) -> None:
    deadline = time.monotonic() + WAIT_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            logs = "\n".join(path.read_text()[-2000:] for path in folder.glob("*.out"))
            raise RuntimeError(f"SLURM did not answer as expected:\n{logs}")
        time.sleep(0.05)


def main() -> int | str:
    if reason := (__doc__ if len(sys.argv) < 2 else obstacle()):
        return reason
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with local_cluster() as environment:
        return subprocess.call(sys.argv[1:], env=environment)


if __name__ == "__main__":
    sys.exit(main())
