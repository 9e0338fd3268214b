"""Builds the package for pip (PEP 517 and 660).

Unlike setuptools, it need not be downloaded, and it leaves nothing in the checkout.
"""
import base64
import hashlib
import io
import re
import tarfile
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
SOURCES = PROJECT / "src"
[VERSION] = re.findall(r'^__version__ = "(.+)"$',
                       (SOURCES / "jxtp/__init__.py").read_text("utf-8"), re.MULTILINE)
NAME = f"jxtp-{VERSION}"

METADATA = f"""Metadata-Version: 2.1
Name: jxtp
Version: {VERSION}
Summary: A pytest fixture, JXTP and FIX clients and the control API of the jxtp test exchange
License: MIT
Classifier: Framework :: Pytest
Classifier: Typing :: Typed
Requires-Python: >=3.9
Description-Content-Type: text/markdown

""".encode() + (PROJECT / "README.md").read_bytes()

WHEEL = b"Wheel-Version: 1.0\nGenerator: jxtp\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
ENTRY_POINTS = b"[pytest11]\njxtp.plugin = jxtp.plugin\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    return write_wheel(Path(wheel_directory), sources())


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: object = None) -> str:
    return write_wheel(Path(wheel_directory), {"jxtp.pth": bytes(SOURCES) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    files = {name: (PROJECT / name).read_bytes()
             for name in ("README.md", "build_backend.py", "pyproject.toml")}
    files |= {f"src/{name}": data for name, data in sources().items()} | {"PKG-INFO": METADATA}
    path = Path(sdist_directory) / f"{NAME}.tar.gz"
    with tarfile.open(path, "w:gz") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(f"{NAME}/{name}")
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return path.name


def sources() -> dict[str, bytes]:
    return {path.relative_to(SOURCES).as_posix(): path.read_bytes()
            for path in sorted([*SOURCES.rglob("*.py"), SOURCES / "jxtp/py.typed"])}


def write_wheel(folder: Path, files: dict[str, bytes]) -> str:
    info = f"{NAME}.dist-info"
    files |= {f"{info}/METADATA": METADATA, f"{info}/WHEEL": WHEEL,
              f"{info}/entry_points.txt": ENTRY_POINTS}
    record = [f"{name},sha256={digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    path = folder / f"{NAME}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)  # with a fixed date, so that each build is the same
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return path.name


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
