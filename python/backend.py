"""Builds the wheel, with the geosat program in it. It needs no other package, so that an install needs only Go.

The program is built from the repository above this folder, for GOOS and GOARCH if they are set.
GEOSAT_BINARY names one for this machine that is built already. GEOSAT_VERSION is the release's name.
"""

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent

METADATA = """\
Metadata-Version: 2.1
Name: geosat
Version: {version}
Summary: Exact model counts, marginals, samples, best models and explanations
License: MIT
Requires-Python: >=3.10
Classifier: Typing :: Typed
"""

# Without cgo the program needs no C library, so one build serves every Linux.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def program() -> tuple[bytes, str]:
    """Returns the program, and the tag of its platform."""
    native = re.sub(r"[-.]", "_", sysconfig.get_platform())
    if given := os.environ.get("GEOSAT_BINARY"):
        return Path(given).read_bytes(), native
    go = shutil.which("go")
    if go is None or not (HERE.parent / "go.mod").is_file():
        raise RuntimeError("building geosat needs Go and the whole repository; install a wheel, which needs neither")
    target = "/".join(subprocess.check_output([go, "env", "GOOS", "GOARCH"], cwd=HERE.parent, text=True).split())
    linking = f"-s -w -X main.version={os.environ.get('GEOSAT_VERSION', '')}"
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "geosat")
        command = [go, "build", "-trimpath", "-ldflags", linking, "-o", str(built), "./cmd/geosat"]
        subprocess.run(command, cwd=HERE.parent, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
        return built.read_bytes(), PLATFORMS.get(target, native)


def package_version() -> str:
    """Spells a release's name, such as v1.2.0 or v1.2.0-rc1, as Python does."""
    name = os.environ.get("GEOSAT_VERSION", "0.dev0")
    parts = re.fullmatch(r"v?(\d+(?:\.\d+)*(?:\.dev\d+)?)(?:-?(a|b|rc)\.?(\d+))?", name)
    if parts is None:
        raise RuntimeError(f"GEOSAT_VERSION is {name!r}; want one such as v1.2.0 or v1.2.0-rc1")
    return "".join(parts.groups(""))


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    """The hook that pip calls."""
    version = package_version()
    binary, platform = program()
    info = f"geosat-{version}.dist-info"
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))
    files = {f"geosat/{path.name}": path.read_bytes() for path in sorted(HERE.glob("src/geosat/*")) if path.is_file()}
    files["geosat/bin/geosat" + ".exe" * platform.startswith("win")] = binary
    files[f"{info}/LICENSE"] = (HERE.parent / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: geosat\nRoot-Is-Purelib: false\n{tags}".encode()
    files[f"{info}/RECORD"] = ("".join(record(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    wheel = f"geosat-{version}-py3-none-{platform}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, whose modes these are.
            entry.external_attr = (0o100755 if content is binary else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return wheel


class UnsupportedOperation(Exception):
    """What a backend raises for a source archive that it cannot make."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("geosat has no source archive, since a build needs the whole repository")
