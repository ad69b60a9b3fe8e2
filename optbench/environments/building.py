"""Builds an environment in the cache, once, with uv.

It is a virtual environment that finds what the study asks for first, and optbench's own packages
after that. So only the solver differs, and an existing Python is never written to.
"""

import importlib.util
import json
import re
import shutil
import site
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from pathlib import Path

from optbench.errors import InputError
from optbench.files.checksum import checksum, digest
from optbench.system.caches import cache_root
from optbench.system.locks import lock
from optbench.system.messages import logger

_SHARED = ("numpy", "scipy", "numba", "llvmlite", "pydantic")
"""The engine runs on these, so they stay ours unless a requirement names them."""
_SUBPACKAGES = ("solvers", "instance_gen", "workflow")
_BUILT = "built"
_LONGEST_COMPLAINT = 1500
_FACTS = (
    "import json, site, sys, sysconfig; print(json.dumps([sys.version_info[:2], "
    "sysconfig.get_config_var('SOABI'), "
    "[site.getusersitepackages()] * bool(site.ENABLE_USER_SITE) + site.getsitepackages()]))"
)


class NotBuiltError(InputError):
    pass


@dataclass(frozen=True)
class Built:
    python: Path
    programs: Path
    packages: tuple[str, ...]
    """The folders of its own packages."""
    may_change: bool


def from_requirements(name: str, requirements: Sequence[str], *, may_build: bool) -> Built:
    """A requirement may be the absolute path of a wheel, whose content then counts."""
    wheels = [checksum(Path(each)) for each in requirements if each.startswith("/")]
    folder = _folder(requirements, wheels)

    def build() -> None:
        logger.info(f"Building the environment {name}: {' '.join(requirements)}")
        _uv("venv", "--python", sys.executable, folder)
        named = {_package_name(Path(each).name.partition("-")[0]) for each in requirements}
        (folder / "shared.txt").write_text("\n".join(set(_SHARED) - named))
        _install(folder, "--excludes", folder / "shared.txt", "--", *requirements)
        _link(folder, _our_sites())

    _once(folder, build, may_build=may_build)
    return Built(folder / "bin/python", folder / "bin", (str(_site_of(folder)),), may_change=False)


def from_python(name: str, python: Path, *, may_build: bool) -> Built:
    version, interface, sites = _facts(python)
    if tuple(version) < (3, 11):
        raise InputError(
            f"{python} is Python {version[0]}.{version[1]}; optbench needs 3.11 or later"
        )
    folder = _folder(str(python.resolve()), interface, sites)
    is_alike = interface == _facts(Path(sys.executable))[1]

    def build() -> None:
        _uv("venv", "--python", python, folder)
        _link(folder, [*sites, *(_our_sites() if is_alike else [_companions(name, folder)])])

    _once(folder, build, may_build=may_build or is_alike)
    return Built(folder / "bin/python", python.parent, tuple(sites), may_change=True)


def _facts(python: Path) -> tuple[list[int], str, list[str]]:
    """Its version, the interface of its compiled modules, and its folders of packages."""
    try:
        return json.loads(subprocess.check_output([python, "-c", _FACTS], cwd="/").splitlines()[-1])
    except (OSError, subprocess.CalledProcessError, ValueError, IndexError) as error:
        cause = getattr(error, "strerror", None) or "it does not answer as one"
        raise NotBuiltError(f"{python} is no working Python: {cause}") from None


def _companions(name: str, folder: Path) -> str:
    """A folder with optbench and what it needs, for a Python that cannot load ours."""
    logger.info(f"Installing optbench's packages for the Python of the environment {name}")
    target = folder / "companions"
    needed = (each for each in metadata.requires("optbench") or [] if "extra ==" not in each)
    pins = [f"{package}=={metadata.version(package)}" for package in map(_package_name, needed)]
    _install(folder, "--target", target, *pins)
    (package := target / "optbench").mkdir()
    specs = (importlib.util.find_spec(f"optbench.{name}") for name in _SUBPACKAGES)
    subpackages = {Path(spec.origin).parent for spec in specs if spec and spec.origin}
    for entry in {*Path(__file__).parents[1].iterdir(), *subpackages}:
        (package / entry.name).symlink_to(entry)
    return str(target)


def _folder(*what: object) -> Path:
    ours = [sys.version, _our_sites(), metadata.version("optbench")]
    return cache_root() / "environments" / digest([*what, ours])


def _once(folder: Path, build: Callable[[], None], *, may_build: bool) -> None:
    if (folder / _BUILT).exists():
        return
    if not may_build:
        raise NotBuiltError("it has not been built on this machine")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with folder.with_suffix(".lock").open("ab") as turn:
            lock(turn)
            if not (folder / _BUILT).exists():
                shutil.rmtree(folder, ignore_errors=True)  # what an interrupted build has left
                build()
                (folder / _BUILT).touch()
    except OSError as error:
        raise InputError(f"it cannot be built: {error}; choose another OPTBENCH_CACHE") from None


def _link(folder: Path, sites: Sequence[str]) -> None:
    calls = "".join(f"; site.addsitedir({each!a})" for each in sites)
    (_site_of(folder) / "zz-optbench.pth").write_text(f"import site{calls}\n")


def _site_of(folder: Path) -> Path:
    return next(folder.glob("lib/*/site-packages"))


def _our_sites() -> list[str]:
    return [site.getusersitepackages()] * bool(site.ENABLE_USER_SITE) + site.getsitepackages()


def _package_name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower()


def _install(folder: Path, *arguments: str | Path) -> None:
    _uv("pip", "install", "--compile-bytecode", "--python", folder / "bin/python", *arguments)


def _uv(*arguments: str | Path) -> None:
    from uv import find_uv_bin

    run = partial(subprocess.run, capture_output=True, text=True, cwd="/", stdin=subprocess.DEVNULL)
    if (done := run([find_uv_bin(), "--quiet", *arguments])).returncode:
        raise InputError(f"uv cannot build it: {done.stderr.strip()[-_LONGEST_COMPLAINT:]}")
