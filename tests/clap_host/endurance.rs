//! A long day on a master bus. `FOLD775_ENDURANCE_HOURS` says how long; the default is two minutes.
#![allow(unsafe_code)]

use bs775::Setting;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_host::events::event_types::{ParamValueEvent, TransportEvent};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clap_sys::events::{CLAP_TRANSPORT_IS_PLAYING, clap_event_transport};
use clap_sys::plugin::clap_plugin;

use crate::heap;
use crate::host::{Audio, Host, MAX_BLOCK, RATE};
use crate::signals::*;

/// EBU Tech 3341, case 6, with an LFE that must not count: −23 LUFS.
const LEVELS_DBFS: [f64; 6] = [-28.0, -28.0, -24.0, -20.0, -30.0, -30.0];
const CYCLE: usize = 48;
const POISON: [f32; 6] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 3e38, -1e12, 1e-42];

/// Loudness is measured only while the transport runs, so anything may happen while it stands.
const STATE: &str = r#"{"params": {"to": {"string": "source"}, "room": {"string": "bus"}},
    "fields": {"follow-transport": "true"}}"#;

fn changes_the_source(setting: Setting) -> bool {
    use Setting::*;
    matches!(setting, From | Order | Signal | Service | Dialogue | Drc | Solo(_) | MuteChannel(_))
}

struct Day {
    host: Host,
    random: Random,
    tone: Audio,
    audio: Audio,
    /// Each parameter's id and highest value.
    parameters: Vec<(Setting, ClapId, f64)>,
    events: Vec<ParamValueEvent>,
    frame: usize,
    blocks: u64,
}

impl Day {
    fn new(mut host: Host) -> Day {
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
            audio: silence(6, MAX_BLOCK),
            events: Vec::with_capacity(8),
            frame: 0,
            blocks: 0,
        }
    }

    /// Half a minute: a wild stretch with the transport stopped, a load, and then play.
    fn round(&mut self) {
        self.host.transport = None;
        self.run(3.0, |_| true);
        if self.random.below(4) == 0 {
            self.host.activate(RATE);
        }
        assert!(self.host.load_json(STATE));
        self.run(1.0, |_| false);
        // SAFETY: every field is a number, for which zero will do.
        let mut playing: clap_event_transport = unsafe { std::mem::zeroed() };
        playing.header = EventHeader::<TransportEvent>::new_core(0, EventFlags::empty()).into_raw();
        playing.flags = CLAP_TRANSPORT_IS_PLAYING;
        self.host.transport = Some(TransportEvent::from_raw(&playing));
        self.run(26.0, |setting| !changes_the_source(setting));
    }

    fn run(&mut self, seconds: f64, may_change: fn(Setting) -> bool) {
        let end = self.frame + frames(seconds);
        while self.frame < end {
            let longest = [2, 65, 513, MAX_BLOCK + 1][self.random.below(4)];
            let length = self.random.below(longest);
            self.fill(length);
            self.automate(length, may_change);

            let before = heap::calls();
            if self.random.below(2000) == 0 {
                self.host.reset();
            }
            self.host.process_in_place(&mut self.audio, length, &self.events);
            assert_eq!(heap::calls(), before, "the heap was used at frame {}", self.frame);
            for channel in &self.audio {
                let is_finite = channel[..length].iter().fold(true, |all, it| all & it.is_finite());
                assert!(is_finite, "at frame {}", self.frame);
            }
            self.frame += length;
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

fn source_loudness(host: &Host) -> f64 {
    let plugin = host.instance.raw_instance();
    // SAFETY: the plugin defines this extension as one function of this type.
    unsafe {
        let extension =
            plugin.get_extension.unwrap()(plugin, c"fold775.test.source-loudness".as_ptr());
        (*extension.cast::<unsafe extern "C" fn(*const clap_plugin) -> f64>())(plugin)
    }
}

#[test]
#[ignore = "needs the bundle"]
fn a_day_of_anything_leaves_the_heap_the_output_and_the_loudness_right() {
    let hours =
        std::env::var("FOLD775_ENDURANCE_HOURS").map_or(1.0 / 30.0, |it| it.parse().unwrap());
    let mut day = Day::new(Host::from_bundle());
    let before = heap::calls();
    day.host.activate(RATE);
    assert!(heap::calls() > before + 5, "the bundle's allocations are not being seen");
    assert!(day.host.load_json(STATE));

    day.round();
    let held = heap::bytes();
    while day.frame < frames(hours * 3600.0) {
        day.round();
    }
    let (growth, loudness) = (heap::bytes() - held, source_loudness(&day.host));
    println!("{hours:.2} h in {} blocks: {growth} bytes of growth, {loudness:.3} LUFS", day.blocks);
    // glibc rounds a block up differently when it comes from another part of the heap.
    assert!(growth < 65_536);
    assert_near(loudness, -23.0, 0.1);
}
