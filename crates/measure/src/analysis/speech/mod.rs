//! Listens for speech in the centre channel, and in the sum of the other main channels.

mod features;
mod model;

use bs775_core::layout::Speaker;
use fearless_simd::{Level, dispatch};
use features::Features;
use model::{LOOK_AHEADS, Model};
use realfft::num_complex::Complex32;

use super::bands::band_at;
use super::frame::{Frame, total};
use super::kernels::{add_power, add_scaled};
use super::routing::Routing;
use super::stft::Stft;

/// A voice is in one channel if that has this many times the power of any other.
const LEAD: f32 = 2.0;
const VOICE_BANDS: std::ops::Range<usize> = band_at(500.0)..band_at(4000.0);

/// The frames by which the late verdict lags the prompt one.
pub(super) const LATE_FRAMES: usize = LOOK_AHEADS[1] - LOOK_AHEADS[0];

/// What was heard in a frame. Saved timelines hold these two bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Voice(pub(crate) [u8; 2]);

impl Voice {
    /// Each probability has four bits.
    const STEPS: f32 = 15.0;

    pub(super) fn new(centre: f32, elsewhere: f32, channel: Option<usize>) -> Voice {
        let [centre, elsewhere] = [centre, elsewhere].map(|p| (p * Voice::STEPS).round() as u8);
        let channel = channel.filter(|_| elsewhere > 0).map_or(0, |channel| channel as u8 + 1);
        Voice([centre << 4 | elsewhere, channel])
    }

    /// The probability of speech in C.
    pub(super) fn centre(self) -> f32 {
        f32::from(self.0[0] >> 4) / Voice::STEPS
    }

    /// The probability of speech in the other main channels.
    pub(super) fn elsewhere(self) -> f32 {
        f32::from(self.0[0] & 15) / Voice::STEPS
    }

    /// The one of those that stands out.
    pub(super) fn channel(self) -> Option<usize> {
        usize::from(self.0[1]).checked_sub(1)
    }
}

/// The detector of one sum of channels.
struct Listener {
    channels: Vec<usize>,
    features: Features,
    model: Model,
    sum: Vec<Complex32>,
    powers: Vec<f32>,
}

impl Listener {
    fn new(channels: Vec<usize>, bin_hz: f64) -> Option<Listener> {
        let features = Features::new(bin_hz);
        (!channels.is_empty()).then(|| Listener {
            channels,
            sum: vec![Complex32::ZERO; features.bins()],
            powers: vec![0.0; features.bins()],
            features,
            model: Model::new(),
        })
    }

    #[inline(always)]
    fn add_hop(&mut self, treble: &Stft) {
        self.sum.fill(Complex32::ZERO);
        for &channel in &self.channels {
            add_scaled(&mut self.sum, treble.spectrum(channel), 1.0);
        }
        self.powers.fill(0.0);
        add_power(&mut self.powers, &self.sum, 1.0);
        self.model.add_hop(&self.features.next(&self.powers));
    }
}

pub(super) struct SpeechDetector {
    simd: Level,
    centre: Option<Listener>,
    elsewhere: Option<Listener>,
    /// The channel that stood out in each frame since the late verdict's, oldest first.
    leaders: [Option<usize>; LATE_FRAMES + 1],
}

impl SpeechDetector {
    pub(super) fn new(routing: &Routing, treble: &Stft) -> SpeechDetector {
        let (centre, others) =
            routing.mains().partition(|&channel| routing.speaker(channel) == Speaker::C);
        SpeechDetector {
            simd: Level::new(),
            centre: Listener::new(centre, treble.bin_hz),
            elsewhere: Listener::new(others, treble.bin_hz),
            leaders: [None; _],
        }
    }

    /// Takes the spectra of the filterbank's latest hop.
    pub(super) fn add_hop(&mut self, treble: &Stft) {
        for listener in [&mut self.centre, &mut self.elsewhere].into_iter().flatten() {
            dispatch!(self.simd, _ => listener.add_hop(treble));
        }
    }

    /// The prompt verdict, on the frame that the filterbank has just completed, and the late one.
    pub(super) fn end_frame(&mut self, frame: &Frame) -> [Voice; 2] {
        let [centre, elsewhere] = [&mut self.centre, &mut self.elsewhere].map(|listener| {
            let listener = listener.as_mut();
            listener.map_or([0.0; 2], |one| dispatch!(self.simd, _ => one.model.end_frame()))
        });
        let others = self.elsewhere.as_ref().map_or(&[][..], |listener| &listener.channels);
        let power = |channel: usize| total(&frame.channel(channel)[VOICE_BANDS]);
        let loudest = others.iter().copied().max_by(|&a, &b| power(a).total_cmp(&power(b)));
        let leads = |&one: &usize| {
            others.iter().all(|&other| other == one || power(one) > LEAD * power(other))
        };
        self.leaders.rotate_left(1);
        self.leaders[LATE_FRAMES] = loudest.filter(leads);
        [
            Voice::new(centre[0], elsewhere[0], self.leaders[LATE_FRAMES]),
            Voice::new(centre[1], elsewhere[1], self.leaders[0]),
        ]
    }
}
