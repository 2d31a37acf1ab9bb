//! A delay by any number of samples, flat at every frequency, that crossfades when it is changed.

use super::{CHUNK, Ramp, Row, flush};

/// The order of the Thiran all-pass that makes the fraction.
const ORDER: usize = 4;
/// A delay this near to a whole number of samples is taken as that.
const NEGLIGIBLE_SAMPLES: f64 = 0.005;

pub(crate) struct FractionalDelay {
    history: History,
    wanted: f64,
    current: Reader,
    outgoing: Reader,
    /// The share of `current` in the output.
    fade: Ramp,
}

impl FractionalDelay {
    pub fn new(sample_rate: f64, longest: f64) -> FractionalDelay {
        let ring = vec![0.0; longest.ceil() as usize + CHUNK + 2 * ORDER].into();
        FractionalDelay {
            history: History { ring, position: 0, filled: 0 },
            wanted: 0.0,
            current: Reader::default(),
            outgoing: Reader::default(),
            fade: Ramp::new(sample_rate, 1.0),
        }
    }

    pub fn set_target(&mut self, samples: f64) {
        self.wanted = samples;
        self.start_fade();
    }

    pub fn is_none(&self) -> bool {
        self.wanted == 0.0
    }

    pub fn finish(&mut self) {
        self.fade.finish();
        self.start_fade();
        self.fade.finish();
    }

    pub fn clear(&mut self) {
        self.history.filled = 0;
        self.current = Reader::new(self.current.delay, &self.history);
    }

    /// Flushes the state, and starts a change that had to wait for the one before it.
    pub fn tick(&mut self) {
        flush(&mut self.current.outputs);
        self.start_fade();
    }

    fn start_fade(&mut self) {
        if self.wanted != self.current.delay && !self.fade.is_moving() {
            self.outgoing =
                std::mem::replace(&mut self.current, Reader::new(self.wanted, &self.history));
            self.fade.rise();
        }
    }

    #[inline]
    pub fn process(&mut self, samples: &mut [f64]) {
        self.history.record(samples);
        if self.current.delay > 0.0 || self.fade.is_moving() {
            self.play(samples);
        }
    }

    #[inline(never)]
    fn play(&mut self, samples: &mut [f64]) {
        if self.current.delay > 0.0 {
            self.current.read(&self.history, samples);
        }
        if self.fade.is_moving() {
            let mut old: Row = [0.0; CHUNK];
            self.outgoing.read(&self.history, &mut old[..samples.len()]);
            for (sample, old) in samples.iter_mut().zip(old) {
                let share = self.fade.step();
                if self.fade.is_moving() {
                    *sample = old + (*sample - old) * share;
                }
            }
        }
    }
}

struct History {
    ring: Box<[f64]>,
    position: usize,
    /// How much of the ring is newer than the last clear, which spares a clear from wiping it.
    filled: usize,
}

impl History {
    #[inline]
    fn record(&mut self, samples: &[f64]) {
        let (first, wrapped) = samples.split_at(samples.len().min(self.ring.len() - self.position));
        self.ring[self.position..][..first.len()].copy_from_slice(first);
        self.position += first.len();
        if self.position == self.ring.len() {
            self.ring[..wrapped.len()].copy_from_slice(wrapped);
            self.position = wrapped.len();
        }
        self.filled = (self.filled + samples.len()).min(self.ring.len());
    }

    /// Copies the run of samples that ends `age` samples before the newest.
    fn recall(&self, age: usize, samples: &mut [f64]) {
        let known = self.filled.saturating_sub(age).min(samples.len());
        let (unknown, samples) = samples.split_at_mut(samples.len() - known);
        unknown.fill(0.0);
        if known > 0 {
            let start = (self.position + self.ring.len() - age - known) % self.ring.len();
            let (first, wrapped) = samples.split_at_mut(known.min(self.ring.len() - start));
            first.copy_from_slice(&self.ring[start..][..first.len()]);
            wrapped.copy_from_slice(&self.ring[..wrapped.len()]);
        }
    }
}

/// Reads the history at one delay.
#[derive(Clone, Copy, Default)]
struct Reader {
    delay: f64,
    whole: usize,
    /// Of the all-pass: 0 for a whole delay, and lower than [`ORDER`] for a very short one.
    order: usize,
    /// The all-pass's denominator; its numerator is the same backwards.
    denominator: [f64; ORDER + 1],
    /// The last outputs, oldest first.
    outputs: [f64; ORDER],
}

impl Reader {
    fn new(delay: f64, history: &History) -> Reader {
        let nearest = delay.round() as usize;
        let mut reader = Reader { delay, whole: nearest, ..Reader::default() };
        if (delay - nearest as f64).abs() > NEGLIGIBLE_SAMPLES {
            reader.order = ((delay + 0.75) as usize).clamp(1, ORDER);
            reader.whole = nearest.saturating_sub(reader.order);
            let order = reader.order as f64;
            let excess = delay - reader.whole as f64 - order;
            reader.denominator[0] = 1.0;
            for index in 0..reader.order {
                let k = index as f64;
                let ratio = -(order - k) * (excess + k) / ((k + 1.0) * (excess + order + k + 1.0));
                reader.denominator[index + 1] = reader.denominator[index] * ratio;
            }
            // As if it had been running all along, so that it does not ring.
            history.recall(nearest, &mut reader.outputs);
        }
        reader
    }

    fn read(&mut self, history: &History, samples: &mut [f64]) {
        if self.order == 0 {
            return history.recall(self.whole, samples);
        }
        let mut inputs = [0.0; CHUNK + ORDER];
        history.recall(self.whole, &mut inputs[..samples.len() + self.order]);
        samples.fill(0.0);
        for (age, factor) in self.denominator[..=self.order].iter().enumerate() {
            samples.iter_mut().zip(&inputs[age..]).for_each(|(sum, input)| *sum += factor * input);
        }
        let [_, a1, a2, a3, a4] = self.denominator;
        let [mut y4, mut y3, mut y2, mut y1] = self.outputs;
        for sample in samples {
            *sample = *sample - a4 * y4 - a3 * y3 - a2 * y2 - a1 * y1;
            (y4, y3, y2, y1) = (y3, y2, y1, *sample);
        }
        self.outputs = [y4, y3, y2, y1];
    }
}
