"""Builds the shared library with cargo, and puts it in the wheel with the licences of its parts."""

import json
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ENDINGS = (".so", ".dylib", ".dll")


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = self._build()
        # An editable install finds the library in the checkout.
        if version == "editable":
            return
        self._folder = tempfile.TemporaryDirectory()
        notices = Path(self._folder.name, "THIRD-PARTY.txt")
        notices.write_text(self._notices(), encoding="utf-8")
        build_data["force_include"][str(library)] = f"nonsmooth/{library.name}"
        build_data["extra_metadata"][str(notices)] = notices.name
        # The library uses nothing of Python's, so one wheel serves every version.
        platform = sysconfig.get_platform()
        if platform.endswith("universal2"):
            machine = subprocess.check_output(["uname", "-m"], text=True).strip()
            platform = f"macosx-11.0-{machine}"
        build_data["tag"] = "py3-none-" + platform.replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self._folder.cleanup()

    def _cargo(self, *arguments: str) -> str:
        cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo" / "bin")
        if cargo is None:
            raise SystemExit(
                "Building nonsmooth needs Rust's cargo. Install Rust 1.89 or later, or use a wheel."
            )
        command = [cargo, *arguments, "--locked"]
        return subprocess.check_output(command, cwd=self.root, encoding="utf-8")

    def _build(self) -> Path:
        """Cargo says where it has put the library, and what this platform calls it."""
        report = self._cargo("build", "--release", "--message-format=json-render-diagnostics")
        messages = [json.loads(line) for line in report.splitlines()]
        ours = [it for it in messages if it.get("target", {}).get("name") == "nonsmooth"]
        return next(Path(name) for it in ours for name in it["filenames"] if name.endswith(ENDINGS))

    def _notices(self) -> str:
        tree = self._cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none")
        inside = {tuple(line.split()[:2]) for line in tree.splitlines()}
        host = self._cargo("-vV").split("host: ")[1].split()[0]
        listing = self._cargo("metadata", "--format-version=1", f"--filter-platform={host}")
        text = (
            "The library contains these crates, and Rust's standard library (MIT OR Apache-2.0).\n"
        )
        for crate in json.loads(listing)["packages"]:
            if crate["source"] and (crate["name"], "v" + crate["version"]) in inside:
                text += f"\n==== {crate['name']}-{crate['version']}: {crate['license']}\n"
                for path in sorted(Path(crate["manifest_path"]).parent.glob("LICEN[CS]E*")):
                    text += "\n" + path.read_text("utf-8", "replace") if path.is_file() else ""
        return text
