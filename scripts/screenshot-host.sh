# Sourced by the other scripts: runs the plugin in examples/editor_host on a display of its own.
# Needs Xvfb, Mesa's software OpenGL and ImageMagick.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
host=${EDITOR_HOST:-$(
    cargo build --example editor_host --message-format=json-render-diagnostics |
        sed -n 's/.*"executable":"\([^"]*editor_host\)".*/\1/p'
)}
scratch=$(mktemp -d)
# Xvfb takes the first free display, unless one is named.
Xvfb ${EDITOR_DISPLAY:-} -displayfd 3 -noreset -screen 0 2800x1600x24 -nolisten tcp 3>"$scratch/display" 2>/dev/null &
xvfb=$!
trap 'kill $xvfb; rm -r "$scratch"' EXIT
until [ -s "$scratch/display" ]; do
    kill -0 $xvfb
    sleep 0.1
done
export DISPLAY=":$(cat "$scratch/display")" XDG_CONFIG_HOME="$scratch/config"

# start LAYOUT SCALE
start() {
    coproc HOST { exec "$host" "$@"; }
    host_pid=$HOST_PID
}

stop() {
    exec {HOST[1]}>&-
    wait "$host_pid"
}

# Sends the host a command, and leaves what follows its "ok" in $reply.
ask() {
    local ok
    echo "$*" >&"${HOST[1]}"
    read -r -t 120 ok reply <&"${HOST[0]}"
    [ "$ok" = ok ]
}

# Opens the editor, waits for its first frame, and sets $window, $width and $height.
open_editor() {
    ask open
    read -r window width height <<<"$reply"
    for _ in {1..60}; do
        sleep 0.3
        if [ "$(import -silent -window "$window" -crop 200x100+0+0 -format %k info:)" -gt 1 ]; then
            sleep 1
            return
        fi
    done
    echo "The editor's window stays blank." >&2
    return 1
}

# shoot FILE
shoot() {
    import -silent -window "$window" "$1"
}

# click X Y. Software rendering is slow, and the pointer must stay until a frame has seen the click.
click() {
    xdotool mousemove "$1" "$2" sleep 0.5 click 1 sleep 1
}
