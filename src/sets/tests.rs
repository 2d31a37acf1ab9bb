//! Sets in a running instance.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use bs775_core::dsp::gain_to_db;
use bs775_core::monitor_set::MonitorSet;
use bs775_core::settings::Setting;

use super::*;
use crate::playback::Playback;
use crate::processor::{Processor, instance_reporting_to};
use crate::shared::{Setup, Shared};
use crate::testing::{allocations, assert_near};

const A: Slot = Slot::ALL[0];

struct Instance(Arc<Shared>, Processor);

impl Instance {
    /// Active, with set A chosen.
    fn new(folder: &Path) -> Instance {
        let (shared, mut processor) = instance_reporting_to(None);
        shared.sets.use_folder(folder.into());
        shared.set(Setting::Monitor, 1.0);
        assert!(processor.activate(Setup::default()));
        Instance(shared, processor)
    }

    /// The gain from L to L in dB, after some blocks of 10 ms.
    fn gain_db(&mut self, blocks: usize, is_offline: bool) -> f64 {
        let mut last = 0.0;
        for _ in 0..blocks {
            let mut channels = [[0.0_f64; 480]; 6];
            channels[0].fill(0.1);
            let count = allocations(|| {
                self.1.begin_block(Playback { is_offline, ..Playback::default() });
                let mut main = channels.each_mut().map(|channel| &mut channel[..]);
                self.1.process(&mut main, &[], &mut [], &mut []);
                self.1.end_block();
            });
            assert!(count == 0 || is_offline);
            last = channels[0][479];
        }
        gain_to_db(last / 0.1)
    }

    #[track_caller]
    fn play_until(&mut self, has_happened: impl Fn(f64, &ShownSet) -> bool) -> f64 {
        let start = Instant::now();
        loop {
            let gain_db = self.gain_db(1, false);
            if has_happened(gain_db, &self.0.sets.shown()[A]) {
                return gain_db;
            }
            assert!(start.elapsed() < Duration::from_secs(60), "still at {gain_db} dB");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

fn write(folder: &Path, preamp_db: f64) {
    fs::write(folder.join("left.txt"), format!("Preamp: {preamp_db} dB")).unwrap();
    fs::write(A.path(folder), "room = 'stereo'\neq-l = 'left.txt'").unwrap();
}

#[test]
fn a_set_plays_from_the_first_block_and_never_in_a_bounce() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), -6.0);
    let mut instance = Instance::new(folder.path());
    assert_near(instance.gain_db(1, false), -6.0, 1e-9, "at once");
    assert_eq!(instance.gain_db(1, true), 0.0);
}

#[test]
fn it_follows_the_files_slowly_upwards_and_keeps_the_last_good_set() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), -40.5);
    let mut instance = Instance::new(folder.path());
    write(folder.path(), -3.0);
    instance.play_until(|gain_db, _| gain_db > -40.0);
    assert!(instance.gain_db(5, false) < -25.0, "the rise is not slow");
    assert_near(instance.gain_db(600, false), -3.0, 1e-9, "the changed EQ file");

    fs::write(folder.path().join("left.txt"), "Preamp: loud").unwrap();
    instance.play_until(|_, shown| {
        shown.state.problem.as_ref().is_some_and(|it| it.contains("left.txt"))
    });
    assert_near(instance.gain_db(5, false), -3.0, 1e-9, "with a damaged file");

    fs::remove_file(A.path(folder.path())).unwrap();
    instance.play_until(|gain_db, shown| {
        assert!(gain_db < -2.9, "louder without the set");
        (gain_db + 20.0).abs() < 1e-9 && shown.state == Default::default()
    });
}

#[test]
fn a_set_that_cannot_be_read_plays_20_db_down_until_another_is_chosen() {
    for text in [None, Some(""), Some("room = 'stereo'\ntrim-l = -18\ncrosover = 80")] {
        let folder = tempfile::tempdir().unwrap();
        text.iter().for_each(|text| fs::write(A.path(folder.path()), text).unwrap());
        let mut instance = Instance::new(folder.path());
        assert_near(instance.gain_db(1, false), -20.0, 1e-9, "from the first block");
        assert_eq!(instance.gain_db(1, true), 0.0, "an export");
        instance.0.set(Setting::Monitor, 0.0);
        assert_eq!(instance.gain_db(5, false), 0.0);
    }
}

#[test]
fn the_host_s_bypass_and_separate_monitors_rise_slowly_but_not_in_an_export() {
    for setting in [Setting::Bypass, Setting::MonitorOutput] {
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), 0.0);
        for is_offline in [false, true] {
            let mut instance = Instance::new(folder.path());
            instance.0.set(Setting::Monitor, 0.0);
            instance.0.set(Setting::To, Setting::To.parse("source").unwrap());
            instance.0.set(Setting::Volume, -40.0);
            assert_near(instance.gain_db(10, is_offline), -40.0, 1e-9, "before");
            instance.0.set(setting, 1.0);
            // The glide takes 1.5 s for the 40 dB.
            let expected = if is_offline { 0.0 } else { -40.0 + 40.0 * 0.3 / 1.5 };
            assert_near(instance.gain_db(30, is_offline), expected, 1.0, setting.id());
            assert_eq!(instance.gain_db(200, is_offline), 0.0);
        }
    }
}

#[test]
fn two_instances_keep_and_hear_each_other_s_edits() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), -6.0);
    let mut instances = [Instance::new(folder.path()), Instance::new(folder.path())];
    let before = MonitorSet::read(&A.path(folder.path())).ok();
    let (mut trimmed, mut named) = (before.clone().unwrap(), before.clone().unwrap());
    trimmed.set_setting(Setting::Trim(bs775_core::layout::Speaker::L), -2.0);
    named.name = "Near".into();
    for (instance, after) in instances.iter().zip([trimmed, named]) {
        instance.0.sets.edit(A, SetEdit { before: before.clone(), after: Some(after) });
    }
    for instance in &mut instances {
        instance.play_until(|gain_db, shown| {
            (gain_db + 8.0).abs() < 1e-9 && shown.set().unwrap().name == "Near"
        });
    }
}

#[test]
fn a_file_that_is_half_written_or_empty_is_not_taken_up() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), -6.0);
    let mut library = SetLibrary::new(Some(folder.path().into()));
    library.read(A);
    let before = library.state(A).clone();
    fs::write(A.path(folder.path()), "version = 1").unwrap();
    library.poll(A);
    assert!(before.loaded.is_some() && *library.state(A) == before);
    library.poll(A);
    assert_eq!(library.state(A).loaded.as_ref().unwrap().set, MonitorSet::default());
    fs::write(A.path(folder.path()), "").unwrap();
    library.read(A);
    assert_eq!(library.state(A).problem.as_deref(), Some("it is empty"));
}

#[test]
fn a_set_that_has_lost_its_eq_or_its_head_keeps_its_trims() {
    for lost in ["eq-l = 'gone.txt'", "sofa = 'gone.sofa'"] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(A.path(folder.path()), format!("room = 'stereo'\ntrim-l = -18\n{lost}")).unwrap();
        let mut instance = Instance::new(folder.path());
        assert_near(instance.gain_db(1, false), -18.0, 1e-9, lost);
        let state = &instance.0.sets.shown()[A].state;
        assert!(state.is_partial && state.problem.as_ref().unwrap().contains("gone"));
    }
}

#[test]
fn a_head_is_read_only_when_its_set_is_wanted() {
    let (folder, b) = (tempfile::tempdir().unwrap(), Slot::ALL[1]);
    fs::write(b.path(folder.path()), "sofa = 'gone.sofa'").unwrap();
    let mut instance = Instance::new(folder.path());
    assert_eq!(instance.0.sets.shown()[b].state.problem, None);
    instance.0.set(Setting::Monitor, 2.0);
    let sets = Arc::clone(&instance.0.sets);
    instance.play_until(|_, _| {
        sets.shown()[b].state.problem.as_ref().is_some_and(|it| it.contains("gone.sofa"))
    });
}
