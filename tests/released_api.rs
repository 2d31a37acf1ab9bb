//! A program written against the public Rust items of the first release. It names each of them
//! with its full type, so it stops compiling if one changes. Add to it; change nothing.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;

use bs775::{
    Engine, Layout, MAX_CHANNELS, Observer, Preset, PresetError, Sample, SampleRateError, Setting,
    SettingError, Settings, Speaker, Tap, Taps,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn(f64, Layout, Option<Layout>, &Settings) -> Result<Engine, SampleRateError> =
    Engine::new;
const _: fn(&mut Engine, &Settings) = Engine::set;
const _: fn(&mut Engine) = Engine::reset;
const _: fn(&Engine) -> Layout = Engine::output;
const _: [fn(&Engine) -> usize; 2] = [Engine::latency, Engine::tail];

const _: [Layout; 3] = [Layout::MONO, Layout::STEREO, Layout::FIVE_ONE];
const _: [(); 16] = [(); MAX_CHANNELS];
const _: [(); 2] = [(); Layout::new(&[Speaker::L, Speaker::R]).unwrap().channels()];
const _: fn(&str) -> Option<Layout> = Layout::named;
const _: fn(&Layout) -> &[Speaker] = Layout::speakers;
const _: fn(&Layout, Speaker) -> Option<usize> = Layout::index_of;
const _: [Speaker; 19] = Speaker::ALL;
const _: &str = Speaker::L.label();

const _: fn(&str) -> Result<Setting, SettingError> = Setting::from_id;
const _: [fn(Setting) -> &'static str; 3] = [Setting::id, Setting::name, Setting::help];
const _: fn(Setting) -> f64 = Setting::default;
const _: fn(Setting) -> bool = Setting::is_automatable;
const _: fn(Setting) -> (f64, f64) = Setting::range;
const _: fn(Setting, &str) -> Result<f64, SettingError> = Setting::parse;
const _: fn(Setting) -> String = Setting::takes;
const _: [fn(Setting, f64) -> String; 2] = [Setting::display, Setting::text];

const _: fn(&Settings, Setting) -> f64 = Settings::get;
const _: fn(&mut Settings, Setting, f64) = Settings::set;
const _: fn(&mut Settings, &str, &str) -> Result<(), SettingError> = Settings::set_text;
const _: fn(&Settings) -> Settings = Settings::for_bounce;
const _: fn(&Settings) -> String = Settings::to_toml;

const _: fn(&str) -> Result<Preset, PresetError> = Preset::built_in;
const _: fn(&Path) -> Result<Preset, PresetError> = Preset::read;
const _: fn(&[u8]) -> Result<Preset, PresetError> = Preset::parse;
const _: fn(&mut Preset, &str, &str) -> Result<(), SettingError> = Preset::set_text;
const _: fn(&Preset, Setting) -> Option<f64> = Preset::get;
const _: fn(&Preset, &mut Settings) = Preset::apply_to;

const _: () = {
    const fn is_key<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    const fn is_shown<T: Display>() {}
    const fn is_value<T: Clone + Debug + Default + PartialEq + Send + Sync>() {}
    const fn is_stored<T: Copy + Serialize + DeserializeOwned>() {}
    const fn is_error<T: Error + Send + Sync + 'static>() {}
    const fn is_compared<T: Clone + PartialEq>() {}
    const fn is_copied<T: Copy>() {}
    const fn is_shared<T: Send + Sync + Unpin>() {}
    const fn is_made_from<T: From<U>, U>() {}

    is_key::<Speaker>();
    is_key::<Layout>();
    is_key::<Setting>();
    is_shown::<Speaker>();
    is_shown::<Layout>();
    is_value::<Settings>();
    is_value::<Preset>();
    is_stored::<Settings>();
    is_error::<SampleRateError>();
    is_error::<SettingError>();
    is_error::<PresetError>();
    is_compared::<SampleRateError>();
    is_compared::<SettingError>();
    is_copied::<SampleRateError>();
    is_copied::<Tap<'static>>();
    is_shared::<Engine>();
    is_shared::<Taps<'static>>();
    is_made_from::<PresetError, std::io::Error>();
};

/// The last sample of L at each tap.
#[derive(Default)]
struct LastLeft([f64; 4]);

impl Observer for LastLeft {
    fn observe(&mut self, taps: &Taps<'_>) {
        let &Taps { frames, input, source, programme, feeds, .. } = taps;
        self.0 = [input, source, programme, feeds].map(|tap: Tap<'_>| {
            let _: Layout = tap.layout;
            tap.channel(Speaker::L)[frames - 1]
        });
    }
}

fn fold_a_frame<T: Sample>(frame: [T; 6], observer: &mut impl Observer) -> [T; 2] {
    let mut settings = Settings::default();
    settings.set(Setting::Centre, 0.5);
    let mut engine = Engine::new(48_000.0, Layout::FIVE_ONE, None, &settings).unwrap();
    let mut channels = frame.map(|sample| [sample]);
    engine.process::<T>(&mut channels.each_mut().map(|channel| &mut channel[..]), &[], observer);
    [channels[0][0], channels[1][0]]
}

#[test]
fn the_engine_folds_both_sample_types_for_every_kind_of_observer() {
    assert_eq!(fold_a_frame([0.25_f32, 0.0, 1.0, 1.0, 0.0, 0.0], &mut ()), [0.75, 0.5]);
    let mut seen = LastLeft::default();
    let mut pair = ((), &mut seen as &mut dyn Observer);
    assert_eq!(fold_a_frame([0.25_f64, 0.0, 1.0, 1.0, 0.0, 0.0], &mut pair), [0.75, 0.5]);
    assert_eq!(seen.0, [0.25, 0.25, 0.75, 0.75]);
}

#[test]
fn the_speakers_are_these_and_no_more() {
    use Speaker::*;
    let released =
        [L, R, C, Lfe, Ls, Rs, Lrs, Rrs, Cs, Lc, Rc, Lw, Rw, Ltf, Rtf, Lts, Rts, Ltr, Rtr];
    assert_eq!(Speaker::ALL, released);
    assert!(released.iter().enumerate().all(|(index, &speaker)| speaker as usize == index));
}

#[test]
fn every_released_setting_is_listed() {
    use Setting::*;
    #[rustfmt::skip]
    let single = [
        From, Order, To, Centre, Surround, Side, Rear, SideCross, RearCross, Top, Phase90, Lfe,
        LfeGain, LfeFilter, Overload, Ceiling, Listen, Match, Room, CrossoverFront, CrossoverCentre,
        CrossoverSurround, CrossoverTop, Volume, Dim, DimLevel, Mute, Bypass, Bounce, Alignment,
        Signal, SignalChannel, SignalFrequency, Service, ServiceGain, Duck, Dialogue, Drc,
        DrcReference,
    ];
    let families = [Trim, Delay, Distance, Invert, MuteChannel, Solo];
    let per_speaker = families.into_iter().flat_map(|family| Speaker::ALL.map(family));
    let all = Setting::all();
    for setting in single.into_iter().chain(per_speaker) {
        assert!(all.clone().any(|listed| listed == setting), "{setting:?}");
    }
}

#[test]
fn settings_convert_to_and_from_a_map_of_texts() {
    let mut settings = Settings::default();
    settings.set_text("volume", "-12").unwrap();
    let map = std::collections::BTreeMap::<String, String>::from(settings);
    let back: Result<Settings, SettingError> = map.try_into();
    assert_eq!(back, Ok(settings));
}

#[test]
fn errors_keep_their_variants_and_fields() {
    let mut settings = Settings::default();
    let unknown = SettingError::UnknownId { id: "center2".into(), nearest: "centre" };
    assert_eq!(settings.set_text("center2", "1"), Err(unknown));
    let takes = Setting::Volume.takes();
    let bad = SettingError::BadValue { id: "volume", text: "x".into(), takes };
    assert_eq!(settings.set_text("volume", "x"), Err(bad));

    assert!(matches!(Preset::read(Path::new("absent.toml")), Err(PresetError::Io(_))));
    assert!(matches!(Preset::parse(&vec![b' '; 2 << 20]), Err(PresetError::TooLarge)));
    let line = Preset::parse(b"\nvolume = 'x'");
    assert!(matches!(line, Err(PresetError::Line { line: 2_usize, problem: String { .. } })));
    let Err(PresetError::UnknownName { name, nearest }) = Preset::built_in("bs77") else {
        panic!("bs77 is no preset");
    };
    let _: (String, &'static str) = (name, nearest);
    assert!(Preset::list().any(|(name, _): (&'static str, &'static str)| name == nearest));
}
