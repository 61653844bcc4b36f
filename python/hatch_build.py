"""Puts the generated stubs and the server's jars into the wheel, both fresh from this checkout."""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CHECKOUT = Path(__file__).resolve().parent.parent


class CheckoutHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("The generated stubs exist only in a wheel: install without --editable.")
        self.scratch = tempfile.TemporaryDirectory()
        build_data["force_include"][str(generate_stubs(Path(self.scratch.name)))] = "saltus/v1"
        maven = shutil.which("mvn")
        if maven is None:
            self.app.display_warning("There is no Maven, so this wheel has no server and needs `saltus` on the PATH.")
            return
        folder = CHECKOUT / "server/cli/target"
        for jar in build_jars(maven, folder):
            build_data["force_include"][str(folder / jar)] = f"saltus/jars/{jar}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()


def generate_stubs(out: Path) -> Path:
    schema = CHECKOUT / "proto/src/main/proto"
    files = sorted(path.relative_to(schema).as_posix() for path in schema.glob("saltus/v1/*.proto"))
    outputs = [f"--{kind}_out={out}" for kind in ("python", "pyi", "grpc_python")]
    subprocess.run([sys.executable, "-m", "grpc_tools.protoc", "-I.", *outputs, *files], cwd=schema, check=True)
    (out / "saltus/v1/__init__.py").touch()
    return out / "saltus/v1"


def build_jars(maven: str, folder: Path) -> list[str]:
    """The command line's jar and those that its manifest names. The folder may hold stale ones too."""
    flags = ["--batch-mode", "--quiet", "-Dquick", "-Dmaven.test.skip", "-pl", "server/cli", "-am"]
    subprocess.run([maven, *flags, "package"], cwd=CHECKOUT, check=True)
    with zipfile.ZipFile(folder / "saltus.jar") as jar:
        manifest = jar.read("META-INF/MANIFEST.MF").decode().replace("\r\n ", "")
    class_path = next(line for line in manifest.splitlines() if line.startswith("Class-Path:"))
    return ["saltus.jar", *class_path.split()[1:]]
