"""Builds the self-contained server into a folder. It runs in a venv that has only xdm-lsp and PyInstaller.

python freeze.py TARGET DISTRIBUTION...
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution, packages_distributions
from pathlib import Path

ENTRY = Path(__file__).resolve().parent.parent / "standalone.py"
TEST_TOOLS = ["_pytest", "doctest", "hypothesis", "pytest", "pytest_lsp", "test", "unittest"]
LEFT_OUT = ["pyarrow", "tkinter", "_tkinter", "curses", "readline", "pip", "setuptools", "pkg_resources", *TEST_TOOLS]
SPEC = """
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

def wanted(name):
    return name.startswith("xdm_lsp") or not {{"tests", "benchmarks", "__main__"}} & set(name.split("."))

modules = [name for package in {packages!r} for name in collect_submodules(package, wanted)]
data = [file for package in {packages!r} for file in collect_data_files(package)]
data += [file for name in {distributions!r} for file in copy_metadata(name)]
# Loose modules need no unpacking, so the server starts sooner.
found = Analysis(
    [{entry!r}], pathex=[{overrides!r}], hiddenimports=modules, datas=data, excludes={left_out!r}, noarchive=True
)
# Wherever VS Code runs, these two are installed.
binaries = [file for file in found.binaries if not file[0].startswith(("libgcc_s.", "libstdc++."))]
program = EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, name="xdm-lsp", upx=False)
COLLECT(program, binaries, found.datas, name="xdm-lsp", upx=False)
with open({origins!r}, "w", encoding="utf-8") as file:
    file.write("\\n".join(origin for _, origin, kind in binaries if kind == "BINARY"))
"""


def packages_of(names: list[str]) -> list[str]:
    owners = {distribution(name).name for name in names}
    found = (package for package, theirs in packages_distributions().items() if owners & set(theirs))
    return sorted(name for name in found if name.isidentifier() and name not in [*LEFT_OUT, "__pycache__"])


def write_build_variables(folder: Path) -> None:
    """A stand-in for the module in which Python records how it was built, without the values that hold paths."""
    kept = {name: value for name, value in sysconfig.get_config_vars().items() if "/" not in str(value)}
    for module in [name for name in sys.modules if name.startswith("_sysconfigdata")]:
        (folder / f"{module}.py").write_text(f"build_time_vars = {kept!r}\n", "utf-8")


def freeze(names: list[str], work: Path) -> list[Path]:
    """Fills work/dist, and returns where its shared libraries came from."""
    (overrides := work / "overrides").mkdir()
    write_build_variables(overrides)
    spec, origins = work / "server.spec", work / "origins.txt"
    paths = {"entry": str(ENTRY), "overrides": str(overrides), "origins": str(origins)}
    spec.write_text(SPEC.format(packages=packages_of(names), distributions=names, left_out=LEFT_OUT, **paths), "utf-8")
    command = [sys.executable, "-I", "-m", "PyInstaller", "--log-level", "ERROR", spec.name]
    subprocess.run(command, cwd=work, env=os.environ | {"PYINSTALLER_CONFIG_DIR": str(work)}, check=True)
    return [Path(line) for line in origins.read_text("utf-8").splitlines()]


def unneeded(folder: str, names: list[str]) -> list[str]:
    """A .vsix cannot hold links, so they become copies. Those inside a macOS framework would only repeat it."""
    if folder.endswith(".dist-info"):
        return ["RECORD", "direct_url.json"]
    return [name for name in names if ".framework" in folder and Path(folder, name).is_symlink()]


def remove_build_paths(target: Path) -> None:
    """Linux only: elsewhere the binaries are signed."""
    prefix = Path(sys.base_prefix)
    # The length must stay, and so must the last step: the linker may have merged other strings into it.
    blank = b"/".ljust(len(bytes(prefix.parent)), b"_") + b"/" + os.fsencode(prefix.name)
    for library in target.rglob("*.so*"):
        # A wheel's own binaries hold no path of this machine, and stripping can break those that were patched.
        if library.name.startswith("libpython") or library.parent.name == "lib-dynload":
            subprocess.run(["strip", "--strip-unneeded", library], check=True)
            if prefix not in (Path("/usr"), Path("/usr/local")):
                library.write_bytes(library.read_bytes().replace(bytes(prefix), blank))


def read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")


def licence_of_python() -> str:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    return next(read(path) for folder in folders if (path := Path(folder, "LICENSE.txt")).exists())


def licence_of_package(package: Distribution) -> str:
    files = [file for file in package.files or [] if file.parts[0].endswith(".dist-info")]
    texts = [read(Path(file.locate())) for file in files if re.search("LICEN[CS]E|COPYING|NOTICE", str(file).upper())]
    return "\n\n".join(
        texts or package.metadata.get_all("License-Expression") or package.metadata.get_all("License", [])
    )


def output_of(*command: str) -> str:
    if not shutil.which(command[0]):
        return ""
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    return "" if result.returncode else result.stdout


def licence_of_library(library: Path) -> str:
    """As the system's package manager has it."""
    real = library.resolve()
    if owner := output_of("dpkg", "--search", f"*/{real.parent.name}/{real.name}").partition(":")[0]:
        files = [f"/usr/share/doc/{owner}/copyright"]
    else:
        files = output_of("rpm", "--query", "--licensefiles", "--file", str(real)).splitlines()
    text = "\n\n".join(read(Path(file)) for file in files if os.path.isfile(file))
    cited = sorted(set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text)))
    return "\n\n".join([text, *(read(Path(file)) for file in cited if os.path.isfile(file))])


def licences(names: list[str], libraries: list[Path]) -> Iterator[tuple[str, str]]:
    yield "Python", licence_of_python()
    for package in map(distribution, [*names, "pyinstaller"]):
        yield package.name, licence_of_package(package)
    for library in libraries:
        # On Windows, Python's own licence covers the libraries that come with it.
        covered = library.name.lower().startswith(("libpython", "python")) or sys.platform == "win32"
        if not covered and not library.is_relative_to(sys.prefix):
            yield library.name, licence_of_library(library)


def write_licences(folder: Path, names: list[str], libraries: list[Path]) -> None:
    folder.mkdir()
    for name, text in licences(names, libraries):
        if text:
            (folder / f"{name}.txt").write_text(text, "utf-8")
        else:
            print(f"warning: no licence was found for {name}", file=sys.stderr)


def main() -> None:
    target, names = Path(sys.argv[1]), sys.argv[2:]
    with tempfile.TemporaryDirectory() as work:
        libraries = freeze(names, Path(work))
        shutil.copytree(Path(work, "dist", "xdm-lsp"), target, ignore=unneeded)
    if sys.platform == "linux":
        remove_build_paths(target)
    write_licences(target / "licences", names, libraries)
    subprocess.run([target / ("xdm-lsp.exe" if sys.platform == "win32" else "xdm-lsp"), "--probe"], check=True)


if __name__ == "__main__":
    main()
