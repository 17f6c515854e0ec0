# shellcheck shell=bash
# Sourced by the scripts in tools/. `require GROUP...` makes those groups of packages.txt available:
# from Debian if we may install, else from conda-forge into .env, else it lists them and exits.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_dir=${THRONG_BUILD_DIR:-$root/build}
conda_prefix=$root/.env
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

say() { printf '%s\n' "$*" >&2; }
has() { type -P "$1" >/dev/null; }

# The rows of the given groups, without the group.
rows_of() {
  awk -v groups=" $* " 'NF && index(groups, " " $1 " ") { print $2, $3, $4 }' \
    "$root/tools/setup/packages.txt"
}

# The distinct entries of one column of the rows on standard input, on one line.
column_of() { awk -v n="$1" 'NF && $n != "-" && !seen[$n]++ { print $n }' | paste -sd ' '; }

debian_has() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# Prints the tests python:MODULE that the interpreter passes.
python_finds() {
  "$1" -c 'import importlib.util, sys
for test in sys.argv[1:]:
    if test.startswith("python:") and getattr(importlib.util.find_spec(test[7:]), "origin", None):
        print(test)' "${@:2}" 2>/dev/null || true
}

# Sets `python` to the interpreter that passes most of the tests: the one on PATH need not be the
# one that Debian's packages serve.
choose_python() {
  local candidate count most=-1 candidates=(python3 /usr/bin/python3)
  [[ -z ${THRONG_PYTHON:-} ]] || candidates=("$THRONG_PYTHON")
  python=${candidates[-1]}
  for candidate in "${candidates[@]}"; do
    has "$candidate" || continue
    count=$(python_finds "$candidate" "$@" | wc -l)
    if ((count > most)); then
      most=$count
      python=$(command -v "$candidate")
    fi
  done
}

# Prints the tests cmake:PACKAGE that pass. Asking CMake also finds what a cluster's modules offer.
cmake_finds() {
  (($#)) && has cmake || return 0
  local scratch IFS=';'
  scratch=$(mktemp -d)
  cmake -S "$root/tools/setup" -B "$scratch" "-DWANTED=${*#cmake:}" >/dev/null 2>&1 || true
  cat "$scratch/found.txt" 2>/dev/null || true
  rm -rf "$scratch"
}

# Sets `missing` to the rows of the given groups whose test fails.
find_missing() {
  local test debian conda found tests=() libraries=()
  while read -r test debian conda; do
    tests+=("$test")
    if [[ $test == cmake:* ]] && { [[ -d $conda_prefix ]] || ! debian_has "$debian"; }; then
      libraries+=("$test")
    fi
  done < <(rows_of "$@")
  choose_python "${tests[@]}"
  found=$(cmake_finds "${libraries[@]}" && python_finds "$python" "${tests[@]}")

  missing=
  while read -r test debian conda; do
    case $test in
      command:*) has "${test#*:}" && continue ;;
      cmake:*) [[ " ${libraries[*]} " != *" $test "* ]] && continue ;;
      debian) debian_has "$debian" && continue ;;
    esac
    grep -qxF "$test" <<<"$found" || missing+="$test $debian $conda"$'\n'
  done < <(rows_of "$@")
}

# Sets `as_root` to the words that run a command as root; fails if we may not install from Debian.
may_use_apt() {
  has apt-get && [[ ! -d $conda_prefix ]] || return 1
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) && return 0
  as_root=(sudo "${as_root[@]}")
  has sudo || return 1
  sudo -n true 2>/dev/null && return 0
  # Ask for a password only where one could help.
  [[ -t 0 && " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]] || return 1
  say "Debian's packages are needed: $(column_of 2 <<<"$missing")"
  sudo -v
}

# Installs the missing rows. Debian's Python modules serve only Debian's Python, so if one is
# missing, it must have all the others too.
install_from_debian() {
  local rows=$missing package packages=()
  [[ $rows != *python:* ]] || rows+=$(rows_of "$@" | grep '^python:')
  for package in $(column_of 2 <<<"$rows"); do
    debian_has "$package" || packages+=("$package")
  done
  ((${#packages[@]})) || return 0
  say "Installing from Debian: ${packages[*]}"
  "${as_root[@]}" apt-get update -qq || say "Could not update the package lists; using the old ones."
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
}

activate_conda() {
  local script options=$-
  [[ ${CONDA_PREFIX:-} != "$1" ]] || return 0
  export CONDA_PREFIX=$1 PATH=$1/bin:$PATH CMAKE_PREFIX_PATH=$1
  set +eu
  for script in "$1"/etc/conda/activate.d/*.sh; do
    # shellcheck disable=SC1090
    [[ -f $script ]] && source "$script" >/dev/null
  done
  [[ $options != *e* ]] || set -e
  [[ $options != *u* ]] || set -u
}

conda_client() {
  local client
  for client in micromamba mamba conda "${MAMBA_EXE:-}" "${CONDA_EXE:-}"; do
    command -v "$client" && return
  done
}

# Installs whole groups, since conda's compiler and the system's libraries do not mix.
install_from_conda() {
  local client verb=create packages
  client=$(conda_client) || return 0
  read -ra packages < <(rows_of "$@" | column_of 3)
  [[ ! -d $conda_prefix ]] || verb=install
  say "Installing from conda-forge into $conda_prefix: ${packages[*]}"
  "$client" "$verb" -y -q -p "$conda_prefix" --override-channels -c conda-forge "${packages[@]}"
  unset CONDA_PREFIX
  activate_conda "$conda_prefix"
}

require() {
  find_missing "$@"
  [[ -n $missing ]] || return 0
  if may_use_apt; then
    install_from_debian "$@"
  elif [[ $missing != *$' -\n'* ]]; then
    install_from_conda "$@"
  fi
  hash -r
  find_missing "$@"
  [[ -n $missing ]] || return 0
  say "Missing: $(column_of 1 <<<"$missing" | sed 's/[a-z]*://g')"
  say "Load the modules that provide them, or install them and run this again:"
  say "  Debian:       apt-get install $(column_of 2 <<<"$missing")"
  [[ $missing == *$' -\n'* ]] || say "  conda-forge:  $(column_of 3 <<<"$missing")"
  exit 1
}

# As `require`, for what only some tests need.
welcome() {
  find_missing "$@"
  [[ -n $missing ]] || return 0
  if ! { may_use_apt && install_from_debian "$@"; }; then
    say "Some tests will skip without: $(column_of 2 <<<"$missing")"
  fi
}

# Prints the groups that the program needs when configured with these CMake arguments.
program_groups() {
  if [[ " $* " == *" -DTHRONG_MPI=OFF "* ]]; then echo build; else echo build mpi; fi
}

# Runs a sanitized program. Debian 12's sanitizers can fail at start-up where the kernel randomises
# many address bits.
sanitized() {
  if setarch -R true 2>/dev/null; then setarch -R "$@"; else "$@"; fi
}

# configure PRESET FOLDER [CMAKE ARGUMENTS...]
configure() {
  if has ninja; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  cmake -S "$root" -B "$2" --preset "$1" --log-level=WARNING "${@:3}" >/dev/null
}

if [[ -d $conda_prefix ]]; then activate_conda "$conda_prefix"; fi
export build_dir
