//! The link to the editor.

use super::*;
use crate::testing::allocations;

struct Linked {
    rig: Rig,
    publisher: Publisher,
    editor: Subscriber,
}

impl Linked {
    fn new(rate: f64) -> Linked {
        let (publisher, editor) = crate::meter::link();
        Linked { rig: Rig::new(rate, "mono", ""), publisher, editor }
    }

    /// As a plugin does, in blocks of a second.
    fn process(&mut self, dbfs: f64, seconds: usize) {
        let tone = sine(self.rig.rate, 250.0, dbfs, 1.0);
        let counted = allocations(|| {
            for _ in 0..seconds {
                self.publisher.apply(&mut self.rig.meters);
                self.publisher.publish(&mut self.rig.play(&[&tone]).meters);
            }
        });
        assert_eq!(counted, 0);
    }
}

#[test]
fn readings_go_one_way_and_buttons_the_other() {
    let mut linked = Linked::new(6400.0);
    linked.process(3.0, 1);
    assert_eq!(linked.editor.readings(), linked.rig.meters.readings());
    linked.process(-20.0, 1);

    let overloaded =
        |readings: Readings| readings.source.iter().any(|(_, levels)| levels.overloaded);
    assert!(overloaded(linked.editor.readings()));
    linked.editor.clear_peaks();
    linked.editor.set_paused(true);
    // Both before the host processes again, and after.
    for seconds in [0, 1] {
        linked.process(-20.0, seconds);
        let readings = linked.editor.readings();
        assert!(!overloaded(readings) && readings.paused && !readings.measuring);
        assert_eq!(readings.measured_s, 2.0);
    }
    linked.editor.reset();
    for seconds in [0, 1] {
        linked.process(-20.0, seconds);
        assert_eq!(linked.editor.readings().loudness(Mix::Source).integrated_lufs, None);
    }
}

#[test]
fn the_points_date_the_true_peaks_of_each_mix_and_of_the_programme() {
    let mut rig = Rig::new(48_000.0, "5.1", "to 3/1");
    // Ls and Rs in phase, by BS.775-4, Table 2: −3 dB a side in stereo, 0 in mono, +3 in S.
    rig.silence(0.25).tone(&[SILENT, SILENT, SILENT, SILENT, -20.0, -20.0], 0.3);
    let history: Vec<_> = rig.meters.take_points().collect();
    assert_eq!(history[1], LoudnessPoint { time_s: 0.2, ..LoudnessPoint::default() });
    let found = history[2].true_peak_dbtp.into_iter().chain([history[2].programme_true_peak_dbtp]);
    for (found, dbtp) in found.zip([-20.0, -23.01, -20.0, -16.99]) {
        assert_reads(found.map(f64::from), dbtp, 0.02, "true peak");
    }
}
