//! What the whole process costs with its editor open, in software OpenGL.

use std::thread::sleep;
use std::time::Duration;

use super::Session;
use crate::display::start_server;

const RUNS: usize = 5;
const RUN: Duration = Duration::from_secs(8);
/// The needles have fallen after this.
const SETTLING: Duration = Duration::from_secs(8);

pub fn measure() {
    let (_server, display) = start_server(&[]);
    let session = Session::start(&display, "5.1", 1.0);
    session.ask("set room bus");
    session.window("open");
    let report = |state: &str| {
        sleep(SETTLING);
        let mut shares = [(); RUNS].map(|()| {
            let before = session.cpu_seconds();
            sleep(RUN);
            100.0 * (session.cpu_seconds() - before) / RUN.as_secs_f64()
        });
        shares.sort_by(f64::total_cmp);
        println!("{state}: {:.2} % of a core", shares[RUNS / 2]);
    };
    report("playing");
    session.ask("stop");
    report("idle");
    session.screen.hide_all();
    report("hidden");
    session.ask("start");
    report("hidden, playing");
    session.ask("close");
    report("closed, playing");
    session.stop();
}

impl Session {
    /// Of all the threads of the host, also those that have ended.
    fn cpu_seconds(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.host.0.id())).unwrap();
        // After the name come eleven fields, and then the user's and the system's hundredths.
        let fields = status.rsplit_once(')').unwrap().1.split_whitespace();
        fields.skip(11).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
    }
}
