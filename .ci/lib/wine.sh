# Sourced by what runs Windows programs.

windows=x86_64-pc-windows-gnu
export WINEPREFIX=$target/wine WINEDEBUG=-all
# No offer to download .NET or a browser, and no entries in the desktop's menus.
export WINEDLLOVERRIDES='mscoree,mshtml=;winemenubuilder.exe=d'
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
# Wine reads file names and arguments by the locale.
export LC_ALL=C.UTF-8

# A heap at a random address now and then covers a page that Debian's wine needs, and the program
# does not start. Some containers do not let us turn the randomness off.
if setarch --addr-no-randomize true 2>/dev/null; then
    mkdir "$scratch/bin"
    printf '#!/bin/sh\nexec setarch --addr-no-randomize %q "$@"\n' "$(command -v wine)" \
        >"$scratch/bin/wine"
    chmod +x "$scratch/bin/wine"
    PATH=$scratch/bin:$PATH
fi

# Wine keeps the display that it starts with, or the lack of one, until it is stopped.
start_wine() {
    cleanups=(stop_wine "${cleanups[@]}")
    stop_wine
    cached "$WINEPREFIX" "$(wine --version 2>/dev/null) $(declare -f make_prefix | cksum)" make_prefix
    # Started here, wine's own services hold no test's pipe open.
    wineserver --persistent </dev/null &>/dev/null
    timeout 5m wine wineboot </dev/null &>/dev/null
}

stop_wine() {
    [[ -d $WINEPREFIX ]] || return 0
    timeout 1m wineserver --kill || true
    timeout 1m wineserver --wait || true
}

make_prefix() {
    mkdir -p "$WINEPREFIX"
    timeout 10m wine wineboot --init </dev/null &>/dev/null
    set_key 'HKCU\Software\Wine' Version REG_SZ win10
    set_key 'HKCU\Software\Wine\WineDbg' ShowCrashDialog REG_DWORD 0
    # numpy calls functions that wine's C library lacks.
    set_key 'HKCU\Software\Wine\AppDefaults\python.exe\DllOverrides' ucrtbase REG_SZ native
    local random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [[ -f $random ]] || x86_64-w64-mingw32-gcc -shared -o "$random" .ci/lib/bcryptprimitives.c
    # The server saves the registry as it ends.
    stop_wine
}

# set_key KEY NAME TYPE VALUE
set_key() {
    timeout 5m wine reg add "$1" /v "$2" /t "$3" /d "$4" /f </dev/null &>/dev/null
}

# The same file, as a Windows program names it.
windows_path() {
    echo "Z:${1//\//\\}"
}

start_display() {
    rm -f "$scratch/display"
    Xvfb -displayfd 3 -noreset -screen 0 2800x1600x24 \
        -nolisten tcp 3>"$scratch/display" &>/dev/null &
    xvfb=$!
    cleanups+=(stop_display)
    for _ in {1..600}; do
        [[ -s $scratch/display ]] && export DISPLAY=:$(<"$scratch/display") && return
        sleep 0.1
    done
    fail "Xvfb did not start"
}

stop_display() {
    [[ -z $xvfb ]] || { kill "$xvfb" && wait "$xvfb"; } || true
    xvfb=
    unset DISPLAY
}
