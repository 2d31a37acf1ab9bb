use super::*;
use crate::engine::tap_ring::tap_ring;

/// Every channel of every tap, as the meters' `f32` holds it.
fn rows(taps: &Taps<'_>) -> [Vec<Vec<f32>>; 5] {
    [taps.input, taps.source, taps.prepared, taps.programme, taps.feeds].map(|tap| {
        let narrow = |&sample: &f64| if sample.abs() < 1e-12 { 0.0 } else { sample as f32 };
        let row = |&speaker| tap.channel(speaker).iter().map(narrow).collect();
        tap.layout.speakers().iter().map(row).collect()
    })
}

struct Comparison {
    writer: TapWriter<()>,
    reader: TapReader<()>,
    frames: usize,
}

impl Observer for Comparison {
    fn observe(&mut self, taps: &Taps<'_>) {
        let mut expected = rows(taps);
        for (row, &speaker) in expected[4].iter_mut().zip(taps.feeds.layout.speakers()) {
            if speaker != Lfe {
                let peak = row.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
                row.fill(peak);
            }
        }
        assert!(self.writer.write(taps, ()));
        let (arrived, ()) = self.reader.read().unwrap();
        assert!(rows(&arrived) == expected, "from frame {}", self.frames);
        self.frames += arrived.frames;
    }
}

#[test]
fn the_reader_gets_every_sample_but_of_the_main_feeds_only_the_peak() {
    let audio = Audio::noise("5.1", 0.5, 0.05);
    for words in ["", "to source room bus", "order film lfe-filter linear room bus", "mute-c on"] {
        let mut engine = audio.engine(Some(audio.layout), words);
        let (writer, reader) = tap_ring(1024, 24);
        let mut comparison = Comparison { writer, reader, frames: 0 };
        let mut channels = audio.channels.clone();
        for start in (0..audio.frames()).step_by(100) {
            let mut block: Vec<_> = channels.iter_mut().map(|it| &mut it[start..][..100]).collect();
            engine.process(&mut block, &[], &mut comparison);
        }
        assert_eq!(comparison.frames, audio.frames(), "{words}");
    }
}
