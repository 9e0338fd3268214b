# shellcheck shell=bash
# Shared by the scripts beside it: installs missing packages, and builds in build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Debian's names. "a|b" is whichever of them is installed, or else the first that apt offers.
# shellcheck disable=SC2034 # the scripts that source this one use it
build_packages=(
    g++ cmake ninja-build ccache pkg-config
    'libboost-json1.81-dev|libboost-json-dev' 'libboost-url1.81-dev|libboost-url-dev'
    'libboost1.81-dev|libboost-dev'
    libarchive-dev libcctz-dev libcli11-dev libedit-dev libfmt-dev libprotobuf-dev libpugixml-dev
    libspdlog-dev libsqlite3-dev libssl-dev libtomlplusplus-dev tzdata zlib1g-dev
)

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

is_offered() {
    [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]
}

# Prints the first of "a|b" that passes the test.
first_that() {
    local name
    for name in ${2//|/ }; do
        if "$1" "$name"; then
            echo "$name"
            return
        fi
    done
    return 1
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "Without apt, install your system's counterparts of these (Boost 1.81 or later):" >&2
        echo "  ${*##*|}" >&2
        return
    fi
    local choice missing=() names=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    for choice in "$@"; do
        first_that is_installed "$choice" >/dev/null || missing+=("$choice")
    done
    ((${#missing[@]} > 0)) || return 0

    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. Have root install: ${missing[*]%%|*}" >&2
            return 1
        fi
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing ${missing[*]%%|*}" >&2
    # One unreachable repository need not stop us; the install says so if it matters.
    "${apt[@]}" update >&2 || true
    for choice in "${missing[@]}"; do
        names+=("$(first_that is_offered "$choice" || echo "${choice##*|}")")
    done
    "${apt[@]}" -o DPkg::Lock::Timeout=120 install --yes --no-install-recommends "${names[@]}" \
        </dev/null >&2
}

# Takes folders with a package-lock.json.
install_node_packages() {
    local folder
    command -v npm >/dev/null || install_packages nodejs npm || return
    if ! node -e 'process.exit(parseInt(process.versions.node) < 18 ? 1 : 0)' 2>/dev/null; then
        echo "Node 18 or later is needed, with npm." >&2
        return 1
    fi
    for folder in "${@/#/$root/}"; do
        if [[ ! $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]]; then
            # NODE_ENV=production would leave out the bundler.
            (cd "$folder" && npm ci --include=dev --no-audit --no-fund --loglevel=error >&2) || return
        fi
    done
}

# Takes a folder, a target, then CMake options. It writes to standard error alone.
build_in() {
    local tree=$root/$1 target=$2 options=("${@:3}" "-DJXTP_WERROR=${CI:-OFF}")
    if [[ ! -f $tree/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        options+=(-G Ninja)
    fi
    cmake -S "$root" -B "$tree" --log-level=WARNING "${options[@]}" >/dev/null
    cmake --build "$tree" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)" >&2
}

build() {
    build_in build "$@"
}

# Takes a folder, a target and the value of JXTP_SANITIZE.
build_sanitized() {
    # llvm-19 has the symbolizer, without which reports name no functions or lines.
    install_packages clang-19 libclang-rt-19-dev llvm-19
    build_in "$1" "$2" -DJXTP_TESTS=ON -DCMAKE_CXX_COMPILER=clang++-19 "-DJXTP_SANITIZE=$3"
}
