//! The engine for files, which are decoded straight onto its input and encoded from its output.

use std::iter::zip;

use arrayvec::ArrayVec;
use fearless_simd::Level;

use super::bus::BusId;
use super::plan::{Mode, Plan};
use super::{Engine, Observer, PreparedSet, SampleRateError};
use crate::dsp::CHUNK;
use crate::layout::{MAX_CHANNELS, Speaker};

type Channels<T> = ArrayVec<T, MAX_CHANNELS>;

/// Gives the samples that [`Engine::process`] gives, with less copying. Its settings are fixed, and
/// every chunk but the last is [`CHUNK`] frames long.
pub struct ChunkedEngine(Engine);

impl ChunkedEngine {
    /// With the monitor set that the plan has from [`Plan::for_file`].
    pub fn of_plan(sample_rate: f64, mut plan: Plan) -> Result<ChunkedEngine, SampleRateError> {
        plan.mode = Mode::File;
        let mut engine = Engine::with_plan(sample_rate, Level::new(), plan)?;
        if let Some(slot) = engine.plan.monitor.slot {
            let set = engine.plan.loaded_set.as_deref();
            PreparedSet::new(slot, set, sample_rate).exchange_with(&mut engine.chains.monitor);
            engine.reset();
        }
        Ok(ChunkedEngine(engine))
    }

    /// A row for each of the input's channels, to be filled with the next chunk. Samples that
    /// were not integers need [`sanitise`](super::sanitise).
    #[inline]
    pub fn input(&mut self) -> Channels<&mut [f64]> {
        let (plan, input) = (&self.0.plan, &mut self.0.buses[BusId::Input]);
        input.live = plan.input.set();
        let mut rows = [const { None }; Speaker::COUNT];
        zip(&mut rows, &mut input.rows).for_each(|(place, row)| *place = Some(row));
        let speakers = plan.input.speakers().iter();
        speakers.filter_map(|&speaker| Some(&mut rows[speaker as usize].take()?[..])).collect()
    }

    /// Processes the first `frames` of the input, and gives the output's channels.
    pub fn process(
        &mut self,
        frames: usize,
        service: &[&[f64]],
        observer: &mut impl Observer,
    ) -> Channels<&[f64]> {
        let engine = &mut self.0;
        debug_assert!(engine.frames_since_tick == 0 && (1..=CHUNK).contains(&frames));
        engine.expect_service(service.len());
        engine.buses[BusId::Input].frames = frames;
        let output = engine.run(service, 0, observer);
        let output = &engine.buses[output];
        engine.plan.output.speakers().iter().map(|&speaker| output.row(speaker)).collect()
    }
}

impl std::ops::Deref for ChunkedEngine {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.0
    }
}
