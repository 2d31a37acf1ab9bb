# Sourced by the stages that build for another system.

# use_target TRIPLE: makes cargo able to build for that target.
use_target() {
    local triple=$1 copy
    [[ -d $(rustc --print target-libdir --target "$triple") ]] && return
    copy=$cache/rust-$(rustc --version | cut -d' ' -f2)
    if [[ ! -d $copy/lib/rustlib/$triple ]]; then
        # A machine that cannot reach Rust's downloads builds the standard library instead.
        timeout 5m rustup target add "$triple" && return
        copy_toolchain "$copy"
        build_standard_library "$copy" "$triple"
    fi
    export PATH=$copy/bin:$PATH
}

# The machine's own toolchain is left as it is. The copy also holds the standard library's source.
copy_toolchain() {
    local copy=$1 sysroot
    [[ -d $copy ]] && return
    sysroot=$(rustc --print sysroot)
    rm -rf "$copy.partial"
    conda_create "$copy.partial" --no-deps "rust-src=${copy##*-}"
    cp -al "$sysroot"/{bin,lib,libexec} "$copy.partial" 2>/dev/null ||
        cp -an "$sysroot"/{bin,lib,libexec} "$copy.partial"
    mv "$copy.partial" "$copy"
}

build_standard_library() (
    local copy=$1 triple=$2 work=$cache/standard-library
    rm -rf "$work"
    mkdir -p "$work"/{src,"$triple"/lib}
    cd "$work"
    touch src/lib.rs
    printf '[package]\nname = "empty"\nedition = "2024"\n[workspace]\n' >Cargo.toml
    export PATH=$copy/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$work/target
    cargo build --quiet --release --target "$triple" -Zbuild-std=std,panic_abort,test
    rm target/"$triple"/release/deps/libempty-*
    cp target/"$triple"/release/deps/*.{rlib,rmeta} "$triple/lib"
    if [[ $triple == *-windows-gnu ]]; then
        for object in rsbegin rsend; do
            rustc --target "$triple" --emit obj -o "$triple/lib/$object.o" \
                "$copy/lib/rustlib/src/rust/library/rtstartup/$object.rs"
        done
    fi
    mv "$triple" "$copy/lib/rustlib"
    rm -rf "$work"
)
