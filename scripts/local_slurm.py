"""A SLURM cluster of one node on loopback, for tests and benchmarks. `make slurm` unpacks its programs.

It has its own configuration, key and ports, so its commands cannot reach any other cluster.
"""
from __future__ import annotations

import contextlib
import ipaddress
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator

PROGRAMS = Path(__file__).resolve().parents[1] / "artifacts" / "slurm" / "usr"
OF_OTHER_CLUSTERS = ("SLURM", "SBATCH_", "SQUEUE_", "SCANCEL_", "SCONTROL_", "SINFO_")
CONFIGURATION = """\
ClusterName=local
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket={home}/munge.socket
SlurmUser=root
PluginDir={plugins}
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=2
KillWait=5
ReturnToService=2
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
NodeName=n1 NodeHostname={host} NodeAddr=127.0.0.1 CPUs={cpus}
PartitionName=main Nodes=n1 Default=YES
PartitionName=urgent Nodes=n1 PriorityTier=2
"""


class Unavailable(Exception):
    """SLURM cannot be started on this machine."""


class Cluster:
    def __init__(self, home: Path, cpus: int, settings: str) -> None:
        self._home = home
        self._daemons: dict[str, subprocess.Popen[bytes]] = {}
        plugins = next(PROGRAMS.glob("lib/*/slurm-wlm"))
        host = socket.gethostname().partition(".")[0]
        text = CONFIGURATION.format(host=host, ports=_free_ports(), home=home, plugins=plugins, cpus=cpus)
        (home / "slurm.conf").write_text(text + settings)
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(OF_OTHER_CLUSTERS)},
            "SLURM_CONF": str(home / "slurm.conf"),
            "LD_LIBRARY_PATH": str(plugins),
            "PATH": os.pathsep.join([str(PROGRAMS / "bin"), str(PROGRAMS / "sbin"), os.environ["PATH"]]),
        }

    def call(self, *words: str) -> str:
        return subprocess.run(words, env=self.environment, capture_output=True, text=True, check=True).stdout

    def jobs(self, states: str = "PENDING,RUNNING,COMPLETING") -> list[str]:
        return self.call("squeue", "--noheader", f"--states={states}", "--format=%i").split()

    def process_ids(self) -> list[int]:
        return [daemon.pid for daemon in self._daemons.values()]

    def start(self) -> None:
        key, munge = self._home / "munge.key", self._home / "munge"
        key.touch(mode=0o600)
        key.write_bytes(os.urandom(128))
        files = [f"--{name}-file={munge}.{name}" for name in ("key", "pid", "seed")]
        self._launch("munged", "--foreground", "--force", f"--socket={munge}.socket", *files)
        self._await(munge.with_suffix(".socket").exists)
        (self._home / "spool").mkdir()
        self.start_controller()
        self._launch("slurmd-wlm", "-D", "-N", "n1", "-d", str(PROGRAMS / "sbin" / "slurmstepd-wlm"))
        self._await(lambda: "idle" in self.call("sinfo", "--noheader", "--format=%T").split())

    def start_controller(self) -> None:
        self._launch("slurmctld-wlm", "-D")
        self._await(lambda: "UP" in self.call("scontrol", "ping"))

    def stop_controller(self) -> None:
        self._end("slurmctld-wlm")

    def stop(self) -> None:
        with contextlib.suppress(subprocess.CalledProcessError, Unavailable, OSError):
            self.call("scancel", "--user=root")
            self._await(lambda: not self.jobs())
        for name in reversed(list(self._daemons)):
            self._end(name)

    def _launch(self, name: str, *arguments: str) -> None:
        """setpriv has it killed if this process is."""
        with open(self._home / "log", "ab") as log:
            words = ["setpriv", "--pdeathsig", "KILL", name, *arguments]
            self._daemons[name] = subprocess.Popen(words, env=self.environment, stdout=log, stderr=log, cwd=self._home)

    def _end(self, name: str) -> None:
        daemon = self._daemons.pop(name)
        daemon.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            daemon.wait(20)
        daemon.kill()
        daemon.wait()

    def _await(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and all(daemon.poll() is None for daemon in self._daemons.values()):
            with contextlib.suppress(subprocess.CalledProcessError):
                if condition():
                    return
            time.sleep(0.1)
        raise Unavailable(f"SLURM does not come up: {(self._home / 'log').read_text(errors='replace')[-1000:]}")


def _free_ports() -> list[int]:
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        return [first.getsockname()[1], second.getsockname()[1]]


def _obstacle() -> str | None:
    if not PROGRAMS.exists():
        return "SLURM is not unpacked; run `make slurm` on Debian"
    if os.geteuid() != 0 or not shutil.which("setpriv"):
        return "SLURM's daemons need root, and setpriv"
    with contextlib.suppress(OSError):
        if ipaddress.ip_address(socket.gethostbyname(socket.gethostname())).is_loopback:
            return None
    return "SLURM listens on the address of the host's name, which is not loopback here"


@contextlib.contextmanager
def local_slurm(cpus: int = 4, settings: str = "") -> Iterator[Cluster]:
    if obstacle := _obstacle():
        raise Unavailable(obstacle)
    with tempfile.TemporaryDirectory(prefix="slurm") as home:
        cluster = Cluster(Path(home), cpus, settings)
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()
