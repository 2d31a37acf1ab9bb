# Sourced by every stage.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Toolchains and other downloads, kept between runs.
cache=${FOLD775_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fold775-ci}
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export PATH=$cache/venv/bin:$PATH

# A fresh checkout has no later build that would gain from it.
[[ -z ${CI:-} ]] || export CARGO_INCREMENTAL=0

scratch=$(mktemp -d)
cleanups=()
trap 'for cleanup in "${cleanups[@]}"; do $cleanup || true; done; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM

# No test reads or writes the presets and monitor sets of whoever runs it.
export XDG_CONFIG_HOME=$scratch/config

step() { printf '\n== %s\n' "$*"; }

fail() {
    echo "error: $*" >&2
    exit 1
}

# For what needs the network.
retry() {
    timeout 10m "$@" || { sleep 10 && timeout 10m "$@"; } || { sleep 60 && timeout 10m "$@"; }
}

# conda_create FOLDER ARGUMENT...
conda_create() {
    command -v micromamba >/dev/null || fail "this needs micromamba on the path"
    retry micromamba create --quiet --yes --channel conda-forge --prefix "$@"
}

# cached FOLDER KEY COMMAND...: makes the folder with the command, unless it was made for that key.
cached() {
    local folder=$1 key=$2
    [[ -f $folder/.key && $(<"$folder/.key") == "$key" ]] && return
    rm -rf "$folder"
    "${@:3}"
    echo "$key" >"$folder/.key"
}

# archive SYSTEM: the archive that `cargo xtask package` has made for it.
archive() {
    local version
    version=$(cargo pkgid --package bs775)
    echo "$target/package/fold775-${version##*[@#]}-$1"
}

# Points the tests at what the linux stage has packed.
use_linux_archive() {
    export FOLD775_BUNDLES=$(archive "linux-$(uname -m)")
    export FOLD775_COMMAND=$FOLD775_BUNDLES/fold775
    [[ -x $FOLD775_COMMAND ]] || fail "run .ci/linux first"
}

# as_shipped SUBCOMMAND ARGUMENT...: cargo with the flags of the Linux archive.
linux=$(uname -m)-unknown-linux-gnu
as_shipped() {
    cargo-zigbuild "$1" --release --locked --target "$linux.2.28" "${@:2}"
}
