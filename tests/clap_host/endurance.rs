//! A long day on a master bus. `FOLD775_ENDURANCE_HOURS` says how long; the default is two minutes.
#![allow(unsafe_code)]

use std::process::Command;

use bs775::Setting;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_host::events::event_types::{ParamValueEvent, TransportEvent};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clap_sys::events::{
    CLAP_TRANSPORT_HAS_SECONDS_TIMELINE, CLAP_TRANSPORT_IS_PLAYING, clap_event_transport,
};
use clap_sys::fixedpoint::CLAP_SECTIME_FACTOR;
use serde_json::{Value, json};

use crate::heap;
use crate::host::{Audio, Host, MAX_BLOCK, RATE, port};
use crate::signals::*;

/// EBU Tech 3341, case 6, with an LFE that must not count: −23 LUFS.
const LEVELS_DBFS: [f64; 6] = [-28.0, -28.0, -24.0, -20.0, -30.0, -30.0];
const CYCLE: usize = 48;
const POISON: [f32; 6] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 3e38, -1e12, 1e-42];

/// The transport goes round so many seconds of the timeline.
const LOOP_S: usize = 52;

const TEST: &str = "endurance::a_day_of_anything_leaves_the_heap_the_output_and_the_loudness_right";

fn changes_the_source(setting: Setting) -> bool {
    use Setting::*;
    matches!(setting, From | Order | Signal | Service | Dialogue | Drc | Solo(_) | MuteChannel(_))
}

struct Day {
    host: Host,
    random: Random,
    tone: Audio,
    /// The main bus, and then the Stereo and Monitors outputs.
    audio: Audio,
    /// Each parameter's id and highest value.
    parameters: Vec<(Setting, ClapId, f64)>,
    events: Vec<ParamValueEvent>,
    frame: usize,
    blocks: u64,
    rounds: usize,
    /// In frames; `None` while the transport stands.
    position: Option<usize>,
}

impl Day {
    fn new(mut host: Host) -> Day {
        host.select("5.1 with Stereo and Monitors");
        let (params, mut buffer) = (host.extension::<PluginParams>(), ParamInfoBuffer::new());
        let parameter = |(setting, index)| {
            let info = params.get_info(&host.instance.plugin_handle(), index, &mut buffer).unwrap();
            (setting, info.id, info.max_value)
        };
        Day {
            parameters: Setting::all().zip(0..).map(parameter).collect(),
            host,
            random: Random(0x775_645),
            tone: LEVELS_DBFS.map(|dbfs| sine(1000.0, dbfs, MAX_BLOCK + CYCLE)).into(),
            audio: silence(14, MAX_BLOCK),
            events: Vec::with_capacity(8),
            frame: 0,
            blocks: 0,
            rounds: 0,
            position: None,
        }
    }

    /// Half a minute: a wild stretch with the transport stopped, a load, and then play.
    fn round(&mut self) {
        self.position = None;
        self.run(3.0, |_| true);
        if self.random.below(4) == 0 {
            self.host.activate(RATE);
        }
        self.reopen();
        self.run(1.0, |_| false);
        self.position = Some(frames((self.rounds * 26 % LOOP_S) as f64));
        self.run(26.0, |setting| !changes_the_source(setting));
        self.rounds += 1;
    }

    /// Loads what it has saved, with plain settings.
    fn reopen(&mut self) {
        let mut state: Value = serde_json::from_slice(&self.host.save()[8..]).unwrap();
        state["params"] = json!({
            "to": {"string": "source"},
            "room": {"string": "bus"},
            "receiver": {"string": "line"},
        });
        assert!(self.host.load_json(&state.to_string()));
    }

    /// Nothing is recorded while it stands, so anything may happen then.
    fn transport(&self) -> TransportEvent {
        // SAFETY: every field is a number, for which zero will do.
        let mut raw: clap_event_transport = unsafe { std::mem::zeroed() };
        raw.header = EventHeader::<TransportEvent>::new_core(0, EventFlags::empty()).into_raw();
        if let Some(frame) = self.position {
            raw.flags = CLAP_TRANSPORT_IS_PLAYING | CLAP_TRANSPORT_HAS_SECONDS_TIMELINE;
            raw.song_pos_seconds = (frame as f64 / RATE * CLAP_SECTIME_FACTOR as f64) as i64;
        }
        TransportEvent::from_raw(&raw)
    }

    fn run(&mut self, seconds: f64, may_change: fn(Setting) -> bool) {
        let end = self.frame + frames(seconds);
        while self.frame < end {
            let longest = [2, 65, 513, MAX_BLOCK + 1][self.random.below(4)];
            let length = self.random.below(longest);
            self.fill(length);
            self.automate(length, may_change);
            self.host.transport = Some(self.transport());

            let before = heap::calls();
            if self.random.below(2000) == 0 {
                self.host.reset();
            }
            let mut rows: [_; 14] = std::array::from_fn(|row| self.audio[row].as_mut_ptr());
            let mut ports = [0..6, 6..8, 8..14].map(|range| port(&mut rows[range]));
            // SAFETY: every row is at least that long.
            unsafe { self.host.process(&[ports[0]], &mut ports, length, &self.events) };
            assert_eq!(heap::calls(), before, "the heap was used at frame {}", self.frame);
            for channel in &self.audio {
                let is_finite = channel[..length].iter().fold(true, |all, it| all & it.is_finite());
                assert!(is_finite, "at frame {}", self.frame);
            }
            self.frame += length;
            self.position = self.position.map(|frame| frame + length);
            self.blocks += 1;
        }
    }

    fn fill(&mut self, length: usize) {
        for (channel, tone) in self.audio.iter_mut().zip(&self.tone) {
            channel[..length].copy_from_slice(&tone[self.frame % CYCLE..][..length]);
        }
        if self.random.below(50) == 0 {
            let (channel, frame) = (self.random.below(6), self.random.below(length));
            self.audio[channel][frame] = POISON[self.random.below(POISON.len())];
        }
    }

    fn automate(&mut self, length: usize, may_change: fn(Setting) -> bool) {
        self.events.clear();
        let mut frame = 0;
        while self.random.below(8) == 0 && self.events.len() < self.events.capacity() {
            // Favours the head of the list, where the settings that rearrange the engine are.
            let among = self.random.below(self.parameters.len()) + 1;
            let (setting, id, highest) = self.parameters[self.random.below(among)];
            frame += self.random.below(length - frame);
            if may_change(setting) {
                let value = highest * self.random.fraction();
                self.events.push(ParamValueEvent::new(frame as u32, id, Pckn::match_all(), value));
            }
        }
    }
}

/// It has a process of its own, for the sake of the environment and the heap.
fn source_loudness_after_a_day() -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.json");
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([TEST, "--exact", "--ignored", "--nocapture"]).env("FOLD775_REPORT", &path);
    assert!(command.status().unwrap().success());
    let report: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    report["source"]["integrated_lufs"].as_f64().unwrap()
}

#[test]
#[ignore = "needs the bundle"]
fn a_day_of_anything_leaves_the_heap_the_output_and_the_loudness_right() {
    if std::env::var_os("FOLD775_REPORT").is_none() {
        let loudness = source_loudness_after_a_day();
        println!("{loudness} LUFS");
        return assert_near(loudness, -23.0, 0.1);
    }
    let hours =
        std::env::var("FOLD775_ENDURANCE_HOURS").map_or(1.0 / 30.0, |it| it.parse().unwrap());
    let mut day = Day::new(Host::from_bundle());
    let before = heap::calls();
    day.host.activate(RATE);
    assert!(heap::calls() > before + 5, "the bundle's allocations are not being seen");
    day.reopen();
    assert_eq!(day.host.shown("receiver"), "line");

    day.round();
    day.round();
    day.reopen();
    let held = heap::bytes();
    while day.frame < frames(hours * 3600.0) {
        day.round();
    }
    day.reopen();
    let growth = heap::bytes() - held;
    println!("{hours:.2} h in {} blocks: {growth} bytes of growth", day.blocks);
    // The pass in hand and the findings come and go.
    assert!(growth < 262_144);
}
