"""What the scripts install, with stand-ins for the package managers; and shell completion."""

import os
import shutil
import subprocess

import pytest

PACKAGES = """\
build  command:present  deb-present  conda-present
build  command:absent   deb-absent   conda-absent
ready  command:present  deb-present  conda-present
"""
TOOLS = "bash env awk sed grep paste dirname nproc wc cat mkdir ln true".split()


@pytest.fixture
def require(tmp_path, source_dir):
    """Runs `require GROUP` where the only other programs are the given scripts."""
    shutil.copytree(source_dir / "tools/setup", tmp_path / "tools/setup")
    (tmp_path / "tools/setup/packages.txt").write_text(PACKAGES)
    programs = tmp_path / "bin"
    programs.mkdir()
    for tool in TOOLS:
        (programs / tool).symlink_to(shutil.which(tool))

    def run(group, **scripts):
        for name, body in {"present": "", "sudo": '[[ $1 == -n ]] || "$@"', **scripts}.items():
            path = programs / name.replace("_", "-")
            path.write_text(f'#!{programs}/bash\necho "{path.name} $*" >>calls\n{body}\n')
            path.chmod(0o755)
        (tmp_path / "calls").write_text("")
        done = subprocess.run(
            [programs / "bash", "-euo", "pipefail", "-c",
             f"source tools/setup/setup.sh; require {group}"],
            cwd=tmp_path, env={"PATH": str(programs)}, capture_output=True, text=True)
        return done, (tmp_path / "calls").read_text()

    return run


def test_nothing_is_installed_when_all_is_there(require):
    done, calls = require("ready", apt_get="", micromamba="")
    assert (done.returncode, done.stderr, calls) == (0, "", "")


def test_debian_comes_first_and_gives_only_what_is_missing(require):
    done, calls = require("build", apt_get="[[ $1 == update ]] || ln -s present bin/absent",
                          micromamba="")
    assert done.returncode == 0 and done.stderr == "Installing from Debian: deb-absent\n"
    assert calls.endswith("--no-install-recommends deb-absent\n") and "micromamba" not in calls


def test_conda_gives_the_whole_group_once(require):
    create = 'mkdir -p "$5/bin"; ln -s "$PWD/bin/present" "$5/bin/absent"'
    done, calls = require("build", micromamba=create)
    assert done.returncode == 0 and calls.endswith("-c conda-forge conda-present conda-absent\n")
    done, calls = require("build")
    assert (done.returncode, calls) == (0, "")


def test_otherwise_what_is_missing_is_listed(require):
    done, _ = require("build")
    assert done.returncode == 1
    assert "Missing: absent\n" in done.stderr and "apt-get install deb-absent\n" in done.stderr


@pytest.mark.parametrize("line, offered", [
    (["su"], ["summary"]),
    (["analyze", "--co"], ["--compare"]),
    (["run", "--ou"], ["--output"]),
    (["summary", "--format", "j"], ["json"]),
    (["summary", "ro"], []),
])
def test_completion(program, source_dir, line, offered):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
              '_throng "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
    completion = os.fspath(source_dir / "tools/completion/throng.bash")
    words = subprocess.check_output(["bash", "-c", script, completion, program, *line], text=True)
    assert words.split() == offered
