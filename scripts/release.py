"""Builds the packages of a release for this system, and tries them as a user would.

    python scripts/release.py build DIST    a wheel, an sdist and an archive of the command
    python scripts/release.py try DIST      installs each elsewhere, and runs the main job

It needs Rust and Python 3.11 or later, and installs its other tools in a temporary folder.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
LICENCES = ["LICENSE-APACHE.txt", "LICENSE-MIT.txt", "THIRD-PARTY.txt"]
COMPLETIONS = {
    "bash": "korselt.bash",
    "zsh": "_korselt",
    "fish": "korselt.fish",
    "elvish": "korselt.elv",
    "powershell": "_korselt.ps1",
}
PROGRAM = "korselt.exe" if sys.platform == "win32" else "korselt"

MAIN_JOB, ANSWER = ["count", "carmichael", "1e14"], "44706"
MAIN_JOB_IN_PYTHON = ["-c", "import korselt; print(korselt.count('carmichael', '1e14'))"]


def run(*words: str | Path, env: Mapping[str, str] | None = None) -> str:
    return subprocess.check_output(words, env=env, encoding="utf-8", errors="replace")


def environment(folder: Path, *packages: str | Path, env: Mapping[str, str] | None = None) -> Path:
    """Makes a virtual environment with some packages, and gives the folder of its programs."""
    run(sys.executable, "-m", "venv", folder)
    programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
    run(programs / "pip", "install", "--quiet", "--disable-pip-version-check", *packages, env=env)
    return programs


def build(dist: Path, work: Path) -> None:
    is_linux = sys.platform == "linux"
    tools = environment(work / "tools", "build", "maturin", "twine", *["ziglang"] * is_linux)
    env = os.environ | {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    if is_linux:
        # Zig links against glibc 2.17, whatever this system has.
        env["MATURIN_PEP517_ARGS"] = "--zig --compatibility manylinux2014"
    elif sys.platform == "win32":
        # Otherwise the command needs a library that Windows does not come with.
        env["RUSTFLAGS"] = "-C target-feature=+crt-static"
    packages = ["--sdist", "--wheel", "--no-isolation", "--outdir", str(dist)]
    subprocess.run(
        [tools / "python", "-m", "build", *packages, PROJECT / "python"], env=env, check=True
    )
    wheel, sdist = only(dist, "*.whl"), only(dist, "korselt-*[0-9].tar.gz")
    run(tools / "twine", "check", "--strict", wheel, sdist)
    archive(wheel, dist, work)


def archive(wheel: Path, dist: Path, work: Path) -> None:
    """Packs the wheel's command, with its manual, its completions and the docs."""
    name, version, *_, platform = wheel.stem.split("-")
    system = platform.split(".")[-1]
    folder = work / f"{name}-{version}-{system}-command"
    for part in ["docs", "cluster", "gp", "python/examples"]:
        shutil.copytree(PROJECT / part, folder / part)
    for page in ["README.md", "ARCHITECTURE.md"]:
        shutil.copy(PROJECT / page, folder)
    with zipfile.ZipFile(wheel) as files:
        paths = {Path(path).name: path for path in files.namelist()}
        for file in [PROGRAM, *LICENCES]:
            (folder / file).write_bytes(files.read(paths[file]))
    (folder / PROGRAM).chmod(0o755)
    (folder / "korselt.1").write_bytes(subprocess.check_output([folder / PROGRAM, "manual"]))
    (folder / "completions").mkdir()
    for shell, file in COMPLETIONS.items():
        script = subprocess.check_output([folder / PROGRAM, "completions", shell])
        (folder / "completions" / file).write_bytes(script)
    kind = "zip" if sys.platform == "win32" else "gztar"
    shutil.make_archive(str(dist / folder.name), kind, work, folder.name)


def try_all(dist: Path, work: Path) -> None:
    folders = os.environ["PATH"].split(os.pathsep)
    kept = [it for it in folders if not any(shutil.which(p, path=it) for p in ["cargo", "rustc"])]
    no_rust = os.environ | {"PATH": os.pathsep.join(kept)}

    wheel = only(dist, "*.whl")
    try_environment("wheel", environment(work / "wheel", "--no-index", wheel, env=no_rust), no_rust)
    tools = environment(work / "installers", "pipx", "uv")
    for installer, words in [("pipx", []), ("uv", ["tool"])]:
        home = work / installer
        places = {"PIPX_HOME": home, "PIPX_BIN_DIR": home / "bin", "PIPX_MAN_DIR": home / "man"}
        places |= {"UV_TOOL_DIR": home / "tools", "UV_TOOL_BIN_DIR": home / "bin"}
        env = no_rust | {name: str(place) for name, place in places.items()}
        run(tools / installer, *words, "install", "-q", "--python", sys.executable, wheel, env=env)
        expect(installer, run(home / "bin" / PROGRAM, *MAIN_JOB, env=no_rust))

    shutil.unpack_archive(only(dist, "*-command.*"), work / "archive")
    folder = only(work / "archive", "*")
    for file in ["korselt.1", "completions/korselt.bash", "README.md", *LICENCES]:
        only(folder, file)
    expect("archive", run(folder / PROGRAM, *MAIN_JOB, env=no_rust))

    sdist = only(dist, "korselt-*[0-9].tar.gz")
    try_environment("sdist", environment(work / "sdist", "--no-cache-dir", sdist), no_rust)


def try_environment(package: str, programs: Path, env: Mapping[str, str]) -> None:
    for licence in LICENCES:
        only(programs.parent, f"**/korselt-*.dist-info/licenses/{licence}")
    expect(f"{package}, command", run(programs / PROGRAM, *MAIN_JOB, env=env))
    expect(f"{package}, module", run(programs / "python", "-I", *MAIN_JOB_IN_PYTHON, env=env))


def only(folder: Path, pattern: str) -> Path:
    # lib64 may be a link to lib.
    found = {path.resolve() for path in folder.glob(pattern)}
    if len(found) != 1:
        sys.exit(f"{folder} should hold one {pattern}, and holds {len(found)}")
    return found.pop()


def expect(what: str, printed: str) -> None:
    if printed.strip() != ANSWER:
        sys.exit(f"{what}: counted {printed.strip()} below 10^14")
    print(f"{what}: ok", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Build or try the packages of a release.")
    parser.add_argument("step", choices=["build", "try"])
    parser.add_argument("dist", type=lambda path: Path(path).resolve())
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        (build if arguments.step == "build" else try_all)(arguments.dist, Path(work))


if __name__ == "__main__":
    main()
