//! `cargo xtask bench`: the whole command beside its peers, on one file in one run.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::workspace::{Workspace, build_command, remove, run};

const ROUNDS: usize = 7;
const INPUT: &str = "in.wav";
/// Writing to a disk would make the figures noise.
const OUTPUT: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };
/// Twelve channels of 512 frames, for ffmpeg to use as both ears' responses to 5.1.
const RESPONSES: &str = "responses.wav";
const CAMILLA_CONFIG: &str = "camilladsp.yml";

const FFMPEG_FOLD: &str = "pan=stereo|c0=c0+0.707107*c2+0.707107*c4|c1=c1+0.707107*c2+0.707107*c5";

/// The same filters as ours. The bass is summed before its low-pass, which is the least work.
const FFMPEG_BASS: &str = "aformat=sample_fmts=dblp,asplit[all][bass];\
    [all]highpass=80:c=FL+FR+FC+BL+BR:r=f64,highpass=80:c=FL+FR+FC+BL+BR:r=f64,\
    lowpass=120:w=0.541196:c=LFE:r=f64,lowpass=120:w=1.306563:c=LFE:r=f64,\
    allpass=80:t=q:w=0.707107:c=LFE:r=f64[high];\
    [bass]pan=mono|c0=c0+c1+c2+c4+c5,lowpass=80:r=f64,lowpass=80:r=f64[low];\
    [high][low]amerge,pan=5.1|c0=c0|c1=c1|c2=c2|c3=3.162278*c3+c6|c4=c4|c5=c5";

const FFMPEG_HEADPHONES: &str = "headphone=map=FL|FR|FC|LFE|BL|BR:hrir=multich";

/// Each job, with our command line and then each peer's.
fn jobs() -> [(&'static str, Vec<String>); 5] {
    let ours = |flags: &str| format!("fold775 render {INPUT} -o {OUTPUT} {flags}");
    let read = format!("ffmpeg -nostdin -v error -i {INPUT}");
    let ffmpeg = |flags: String| format!("{read} {flags} -c:a pcm_s24le -f wav -y {OUTPUT}");
    let remix = "remix -m 1,3v0.707107,5v0.707107 2,3v0.707107,6v0.707107";
    [
        (
            "fold to stereo",
            vec![
                ours(""),
                ffmpeg(format!("-af {FFMPEG_FOLD}")),
                format!("sox -V1 {INPUT} -t wav {OUTPUT} {remix}"),
            ],
        ),
        (
            "5.1 bass management",
            vec![
                ours("--to source --room 5.1"),
                ffmpeg(format!("-filter_complex {FFMPEG_BASS}")),
                format!("camilladsp -l error {CAMILLA_CONFIG}"),
            ],
        ),
        (
            "`check`",
            vec![
                format!("fold775 check {INPUT} --json"),
                format!("{read} -af ebur128=peak=true:framelog=quiet -f null -"),
            ],
        ),
        (
            "`--loudness`",
            vec![ours("--loudness -23"), ffmpeg(format!("-af {FFMPEG_FOLD},loudnorm=I=-23"))],
        ),
        (
            "`--headphones`",
            vec![
                ours("--to source --headphones"),
                ffmpeg(format!("-i {RESPONSES} -filter_complex {FFMPEG_HEADPHONES}")),
            ],
        ),
    ]
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    megabytes: f64,
}

pub fn compare(workspace: &Workspace, minutes: &str) -> Result<()> {
    let minutes: u32 =
        minutes.parse().with_context(|| format!("{minutes:?} is not a number of minutes"))?;
    let fold775 =
        std::env::var_os("FOLD775_COMMAND").map_or_else(build_command, |it| Ok(it.into()))?;
    let folder = workspace.target().join("bench");
    remove(&folder)?;
    fs::create_dir_all(&folder)?;
    fs::write(
        folder.join(CAMILLA_CONFIG),
        include_str!("camilladsp.yml").replace("OUTPUT", OUTPUT),
    )?;
    for flags in [
        format!("-o {INPUT} --seconds {}", 60 * minutes),
        format!("-o {RESPONSES} --layout 7.1.4 --seconds 0.010667"),
    ] {
        let line = format!("generate pink --format s24 --alignment -24 {flags}");
        run(Command::new(&fold775).current_dir(&folder).args(line.split(' ')))?;
    }

    // Or the system would still be writing it out during the first runs.
    fs::File::options().append(true).open(folder.join(INPUT))?.sync_all()?;

    println!(
        "{minutes} minutes of 5.1 pink noise, 48 kHz, 24-bit; {ROUNDS} runs of each in turn.\n"
    );
    println!("| Job | Program | Median | Against ours | CPU time | Memory |");
    println!("|---|---|---|---|---|---|");
    for (job, lines) in jobs() {
        let mut costs = vec![Vec::new(); lines.len()];
        for _ in 0..ROUNDS {
            for (line, costs) in lines.iter().zip(&mut costs) {
                costs.extend(measure(line, &fold775, &folder)?);
            }
        }
        costs.iter_mut().for_each(|costs| costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
        let ours = costs[0][ROUNDS / 2].seconds;
        for (line, costs) in lines.iter().zip(costs) {
            let program = line.split(' ').next().unwrap_or_default();
            let Some(Cost { seconds, cpu_seconds, megabytes }) = costs.get(ROUNDS / 2) else {
                println!("| {job} | {program} | not installed | | | |");
                continue;
            };
            let median = format!("{seconds:.2} s | {:.1}", seconds / ours);
            println!("| {job} | {program} | {median} | {cpu_seconds:.2} s | {megabytes:.0} MB |");
        }
    }
    remove(&folder)
}

/// `None` if the program is not on the path.
fn measure(line: &str, fold775: &Path, folder: &Path) -> Result<Option<Cost>> {
    let mut words = line.split_whitespace();
    let mut command = match words.next().unwrap_or_default() {
        "fold775" => Command::new(fold775),
        peer => Command::new(peer),
    };
    command.args(words).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let start = Instant::now();
    let finished = match command.spawn() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        child => child?.wait4()?,
    };
    let seconds = start.elapsed().as_secs_f64();
    ensure!(finished.status.success(), "this failed in {}: {line}", folder.display());
    let usage = finished.rusage;
    let cpu_seconds = (usage.utime + usage.stime).as_secs_f64();
    Ok(Some(Cost { seconds, cpu_seconds, megabytes: usage.maxrss as f64 / 1e6 }))
}
