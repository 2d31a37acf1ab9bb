//! What the plugin costs in a host: the engine and the CLAP adapter in 64-frame blocks, the worker
//! that meters them and fills the timeline, and saving that timeline.
//!
//! It times each block itself, because a deadline is about the slowest ones and divan reports
//! no percentile. The fourth column takes each block's best time over the runs, which leaves the
//! plugin's own peaks without the system's interruptions. The fifth is the median of the blocks
//! that follow a pause, which find the caches cold.

#[path = "../tests/clap_host/host.rs"]
pub mod host;
#[path = "../tests/clap_host/signals.rs"]
pub mod signals;

use std::path::Path;
use std::time::{Duration, Instant};

use clack_extensions::render::RenderMode;
use host::Host;

const BLOCK: usize = 64;
const SECONDS: f64 = 20.0;
const RUNS: usize = 3;
/// The worker is given time after so many blocks, as it would have in real time.
const BURST: usize = 64;
const ROOM: &str = "to source, room bus";

struct Case {
    name: &'static str,
    bus: &'static str,
    rate: f64,
    settings: &'static str,
    is_silent: bool,
    is_automated: bool,
}

const FIVE_ONE: Case = Case {
    name: "5.1 room, 48 kHz",
    bus: "5.1",
    rate: 48_000.0,
    settings: ROOM,
    is_silent: false,
    is_automated: false,
};

const CASES: [Case; 7] = [
    FIVE_ONE,
    Case { name: "  silence after a loud signal", is_silent: true, ..FIVE_ONE },
    Case { name: "  volume moving in every block", is_automated: true, ..FIVE_ONE },
    Case {
        name: "  linear LFE filter",
        settings: "to source, room bus, lfe-filter linear",
        ..FIVE_ONE
    },
    Case { name: "5.1 to stereo, 48 kHz", settings: "", ..FIVE_ONE },
    Case {
        name: "5.1 on headphones, 48 kHz",
        settings: "listen source, headphones on",
        ..FIVE_ONE
    },
    Case { name: "7.1.4 room, 192 kHz", bus: "7.1.4", rate: 192_000.0, ..FIVE_ONE },
];

/// The processor time of the worker so far. Only Linux tells it.
fn worker_seconds() -> Option<f64> {
    let read = |task: &Path, file: &str| std::fs::read_to_string(task.join(file)).ok();
    let mut tasks = std::fs::read_dir("/proc/self/task").ok()?.flatten().map(|task| task.path());
    let task =
        tasks.find(|task| read(task, "comm").is_some_and(|it| it.trim() == "Fold775 meters"))?;
    Some(read(&task, "schedstat")?.split(' ').next()?.parse::<f64>().ok()? / 1e9)
}

/// Each block's time as a share of the time that it lasts, and the worker's share of the whole.
fn loads(case: &Case) -> (Vec<f64>, Option<f64>) {
    let mut host = Host::started(case.bus, case.settings);
    host.activate(case.rate);
    let channels = host.channels(true, 0);
    let mut source = signals::noise(channels, 256 * BLOCK);
    source.iter_mut().flatten().for_each(|sample| *sample *= 9.0);
    host.run(&source);
    if case.is_silent {
        source = signals::silence(channels, 256 * BLOCK);
    }
    let moves = ["volume -3", "volume -4"].map(|volume| host.events(0, volume));
    let mut audio = signals::silence(channels, BLOCK);
    // Saving waits for the worker, which may not even have started yet.
    host.save();
    let before = worker_seconds();
    let time_block = |block: usize| {
        for (to, from) in audio.iter_mut().zip(&source) {
            to.copy_from_slice(&from[block % 256 * BLOCK..][..BLOCK]);
        }
        let events = if case.is_automated { &moves[block % 2][..] } else { &[] };
        if block.is_multiple_of(BURST) {
            std::thread::sleep(Duration::from_secs_f64(0.1 * (BURST * BLOCK) as f64 / case.rate));
        }
        let start = Instant::now();
        host.process_in_place(&mut audio, BLOCK, events);
        start.elapsed().as_secs_f64() * case.rate / BLOCK as f64
    };
    let loads = (0..(SECONDS * case.rate) as usize / BLOCK).map(time_block).collect();
    host.save();
    (loads, worker_seconds().zip(before).map(|(now, before)| (now - before) / SECONDS))
}

/// A low rate fills the timeline sooner, and with as much.
fn time_saving() {
    const RATE: f64 = 4000.0;
    let mut host = Host::started("5.1", "");
    host.activate(RATE);
    host.set_mode(RenderMode::Offline);
    let minute = signals::noise(6, 60 * RATE as usize);
    (0..180).for_each(|_| drop(host.run(&minute)));
    host.deactivate();
    let mut bytes = 0;
    let mut times = [(); 5].map(|()| {
        let start = Instant::now();
        bytes = host.save().len();
        1000.0 * start.elapsed().as_secs_f64()
    });
    let first = times[0];
    times.sort_by(f64::total_cmp);
    println!(
        "Saving three hours: {bytes} bytes in {first:.1} ms at first, {:.1} ms as median",
        times[2]
    );
}

fn percentile(mut loads: Vec<f64>, per_mille: usize) -> f64 {
    loads.sort_by(f64::total_cmp);
    100.0 * loads[loads.len() * per_mille / 1000]
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    // As with any benchmark, a word chooses the cases that have it in their names.
    let word = std::env::args().skip(1).find(|it| !it.starts_with('-')).unwrap_or_default();
    println!(
        "{:32}{:>9}{:>9}{:>9}{:>12}{:>9}{:>9}",
        "% of one core", "mean", "median", "99.9th", "own 99.9th", "cold", "worker"
    );
    for case in CASES.iter().filter(|case| case.name.contains(&word)) {
        let (runs, workers): (Vec<_>, Vec<_>) = (0..RUNS).map(|_| loads(case)).unzip();
        let workers: Option<Vec<_>> = workers.into_iter().collect();
        let worker = workers.map_or(f64::NAN, |shares| percentile(shares, 500));
        let best = |block: usize| runs.iter().map(|run| run[block]).fold(f64::INFINITY, f64::min);
        let own = percentile((0..runs[0].len()).map(best).collect(), 999);
        let after_pauses = runs.iter().flat_map(|run| run.iter().step_by(BURST).copied());
        let cold = percentile(after_pauses.collect(), 500);
        let all = runs.concat();
        let mean = 100.0 * all.iter().sum::<f64>() / all.len() as f64;
        let [median, worst] = [500, 999].map(|per_mille| percentile(all.clone(), per_mille));
        println!(
            "{:32}{mean:9.3}{median:9.3}{worst:9.3}{own:12.3}{cold:9.3}{worker:9.3}",
            case.name
        );
    }
    if "saving".contains(&word) {
        time_saving();
    }
}
