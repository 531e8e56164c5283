# shellcheck shell=bash
# Installs what is missing, and says so. Everything but apt packages and the wasm32 target goes into the cache.
# shellcheck source=scripts/env.sh
source "$(dirname "${BASH_SOURCE[0]}")/env.sh"

trunk_version=0.21.14
bindgen_version=$(sed -n 's/^wasm-bindgen = "=\(.*\)"/\1/p' Cargo.toml)

# Each argument is command:package.
need_commands() {
    local missing=()
    for pair in "$@"; do has "${pair%%:*}" || missing+=("${pair#*:}"); done
    if [ ${#missing[@]} -gt 0 ]; then apt_install "${missing[@]}"; fi
}

need_wasm_target() {
    if has rustc && has_wasm_target rustc; then return; fi
    if has rustup; then
        announce "Adding Rust's wasm32 target with rustup"
        if rustup target add wasm32-unknown-unknown; then return; fi
    fi
    has apt-get || fail "install Rust with rustup, then run this again"
    scripts/debian-wasm-target
    use_debian_rust
}

# The tools run for seconds, so an unoptimised build of them saves minutes overall.
need_cargo_tool() {
    local command=$1 crate=$2 version=$3
    shift 3
    if has "$command" && "$command" --version | grep -qwF "$version"; then return; fi
    announce "Installing $crate $version into $cache/tools (several minutes)"
    env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=off \
        CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
        cargo install --quiet --force --root "$cache/tools" --bin "$command" "$crate@$version" "$@"
}

need_node_packages() {
    if ! cmp -s package-lock.json "$cache/node/installed-lock.json"; then
        announce "Installing the npm packages of package.json (wasm-opt, Playwright, linters) into $cache/node"
        mkdir -p "$cache/node"
        cp package.json package-lock.json "$cache/node"
        npm ci --prefix "$cache/node" --ignore-scripts --no-audit --no-fund --loglevel=error
        cp package-lock.json "$cache/node/installed-lock.json"
    fi
    ln -sfn "$cache/node/node_modules" node_modules
}

need_python_packages() {
    if cmp -s tests/requirements.txt "$cache/python/installed.txt"; then return; fi
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    announce "Installing tests/requirements.txt (pymodbus, linters) into $cache/python"
    python3 -m venv "$cache/python"
    "$cache/python/bin/pip" install --quiet -r tests/requirements.txt
    cp tests/requirements.txt "$cache/python/installed.txt"
}

install_build_tools() {
    need_commands cc:build-essential node:nodejs npm:npm xz:xz-utils
    need_wasm_target
    need_cargo_tool trunk trunk $trunk_version --locked
    need_cargo_tool wasm-bindgen wasm-bindgen-cli "$bindgen_version"
    need_node_packages
}

install_test_tools() {
    install_build_tools
    need_commands "${CHROMIUM:-chromium}:chromium" python3:python3 mbpoll:mbpoll shellcheck:shellcheck
    if ! { cargo clippy --version && cargo fmt --version; } &>/dev/null; then
        announce "Adding clippy and rustfmt with rustup"
        rustup component add clippy rustfmt
    fi
    need_python_packages
}
