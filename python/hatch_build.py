"""Puts the geosat program into the wheel.

It is built with Go from the repository above this folder, for GOOS and GOARCH if they are set.
GEOSAT_BINARY names one for this machine that is built already. GEOSAT_VERSION is the release's name.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Without cgo the program needs no C library, so one build serves every Linux.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def package_version() -> str:
    return os.environ.get("GEOSAT_VERSION", "0.dev0").removeprefix("v")


def build_program(repository: Path, folder: Path) -> tuple[Path, str | None]:
    """Returns the program, and the tag of its platform if that is a usual one."""
    go = shutil.which("go")
    if go is None or not (repository / "go.mod").is_file():
        raise RuntimeError("building geosat needs Go and the whole repository; install a wheel, which needs neither")
    system, machine = subprocess.check_output([go, "env", "GOOS", "GOARCH"], cwd=repository, text=True).split()
    program = folder / ("geosat.exe" if system == "windows" else "geosat")
    linking = f"-s -w -X main.version={os.environ.get('GEOSAT_VERSION', '')}"
    command = [go, "build", "-trimpath", "-ldflags", linking, "-o", str(program), "./cmd/geosat"]
    subprocess.run(command, cwd=repository, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
    return program, PLATFORMS.get(f"{system}/{machine}")


class ProgramHook(BuildHookInterface[BuilderConfig]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        repository = Path(self.root).parent
        self.scratch = tempfile.TemporaryDirectory()
        if given := os.environ.get("GEOSAT_BINARY"):
            program, platform = Path(given).resolve(), None
        else:
            program, platform = build_program(repository, Path(self.scratch.name))
        platform = platform or sysconfig.get_platform().replace("-", "_").replace(".", "_")
        name = "geosat.exe" if platform.startswith("win") else "geosat"
        if version == "editable":  # The package is then imported from where it lies.
            (place := Path(self.root, "src", "geosat", "bin")).mkdir(exist_ok=True)
            shutil.copy2(program, place / name)
        else:
            build_data["force_include"][str(program)] = f"geosat/bin/{name}"
        build_data["extra_metadata"][str(repository / "LICENSE")] = "LICENSE"
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
