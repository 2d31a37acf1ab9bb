# Sourced by the stages that hold another system's command to the one for this machine.

# Between them these pass through every stage of the engine, and every meter.
same_bytes_jobs=(
    "generate pink -o pink.wav --seconds 4"
    "generate pink -o wide.wav --layout 7.1.4 --seconds 2 --format s24"
    "render pink.wav -o stereo.wav"
    "render pink.wav -o dithered.wav --to mono --format s16"
    "render pink.wav -o ltrt.wav --to ltrt --lfe-filter linear --format f64"
    "render pink.wav -o limited.wav --overload limit --ceiling -12 --dialogue 12 --drc 100"
    "render pink.wav -o room.wav --to source --room 5.1 --crossover 100 --delay-l 1.3 --trim-c -2"
    "render wide.wav -o bed.wav --to 5.1 --format f64"
    "render pink.wav -o loud.wav --loudness -23 --format f64"
    "render pink.wav -o headphones.wav --to source --headphones --format f64"
    "render pink.wav -o laptop.wav --device laptop --format f64"
    "check pink.wav --json"
    "check wide.wav --json"
)

# same_bytes COMMAND...
same_bytes() {
    run_jobs "$scratch/here" "$FOLD775_COMMAND"
    run_jobs "$scratch/there" "$@"
    diff --recursive "$scratch/here" "$scratch/there"
    echo "$(find "$scratch/here" -type f -size +0 | wc -l) files and reports are the same"
}

run_jobs() (
    mkdir "$1"
    cd "$1"
    for index in "${!same_bytes_jobs[@]}"; do
        read -ra words <<<"${same_bytes_jobs[index]}"
        status=0
        timeout 10m "${@:2}" "${words[@]}" --quiet >"$index.txt" || status=$?
        # 1 is a check that has found an error.
        ((status <= 1)) || fail "${words[*]} ended with $status"
    done
)
