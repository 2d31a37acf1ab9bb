//! Second-order sections in series, for one channel.

use realfft::num_complex::Complex64;

use super::{Biquad, flush};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cascade<const SECTIONS: usize> {
    sections: [Biquad; SECTIONS],
    states: [[f64; 2]; SECTIONS],
}

impl<const SECTIONS: usize> Cascade<SECTIONS> {
    pub(crate) fn new(sections: [Biquad; SECTIONS]) -> Self {
        Cascade { sections, states: [[0.0; 2]; SECTIONS] }
    }

    pub(crate) fn process(&mut self, samples: &mut [f64]) {
        // A local copy stays in registers.
        let (sections, mut states) = (self.sections, self.states);
        for sample in samples {
            let mut value = *sample;
            for index in 0..SECTIONS {
                value = sections[index].step(&mut states[index], value);
            }
            *sample = value;
        }
        self.states = states;
    }

    pub(crate) fn response(&self, sample_rate: f64, hz: f64) -> Complex64 {
        self.sections.iter().map(|section| section.response(sample_rate, hz)).product()
    }

    pub(crate) fn flush(&mut self) {
        flush(self.states.as_flattened_mut());
    }

    pub(crate) fn clear(&mut self) {
        self.states = [[0.0; 2]; SECTIONS];
    }
}
