# Shared by the project's scripts: installing Debian packages, and building. Source it.
# Everything it prints goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# The one list of build dependencies is the package's. The rest is what a package takes for granted,
# and a software Vulkan device.
mapfile -t build_packages < <(
    sed -nE '/^Build-Depends:/,/^$/ { /^ dh-/d; s/^ ([a-z0-9.+-]+),$/\1/p }' "$root/deploy/debian/control"
)
build_packages+=(gcc libc6-dev mesa-vulkan-drivers)

packaging_packages=(build-essential debhelper)

test_build_packages=(libcmocka-dev clang-14 libclang-rt-14-dev)

# For the tests and the benchmark, which read kiln's output with other people's decoders.
checking_packages=(
    "${test_build_packages[@]}" libosmesa6 openimageio-tools python3-numpy python3-pil zstd
)

# install_packages NAME...: installs those that are missing.
install_packages() {
    local missing=() name as_root=()
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian. Going on, in the hope that you have the like of: $*" >&2
        return
    fi
    for name in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null | grep -qx installed ||
            missing+=("$name")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    [[ -n ${has_package_lists-} ]] || "${as_root[@]}" apt-get update -qq >&2
    has_package_lists=yes
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# build NAME [MESON_OPTION...]: brings build/NAME up to date, quietly unless it fails.
build() {
    local folder=$root/build/$1 log again=()
    shift
    if [[ ! -f $folder/build.ninja || ! -f $folder/options || $(<"$folder/options") != "$*" ]]; then
        echo "Building in $folder" >&2
        [[ ! -f $folder/build.ninja ]] || again=(--reconfigure)
        log=$(meson setup "${again[@]}" "$folder" "$root" "$@" 2>&1) || { echo "$log" >&2; return 1; }
        echo "$*" >"$folder/options"
    fi
    log=$(ninja -C "$folder" 2>&1) || { echo "$log" >&2; return 1; }
}

# With the package's prefix, so that the tests can package this build.
build_for_tests() {
    build release -Dtests=true -Dwerror=true -Dprefix=/usr -Dsysconfdir=/etc
}
