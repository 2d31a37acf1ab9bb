//! The engine for files, which are decoded straight onto its input and encoded from its output.

use std::iter::zip;

use arrayvec::ArrayVec;
use fearless_simd::Level;

use super::bus::BusId;
use super::plan::{Mode, Plan};
use super::stage::{Stage, Stateful};
use super::{Engine, Observer, PreparedSet, SampleRateError};
use crate::dsp::CHUNK;
use crate::layout::{MAX_CHANNELS, Speaker};

type Channels<T> = ArrayVec<T, MAX_CHANNELS>;

/// Gives the samples that [`Engine::process`] gives, with less copying. Its settings are fixed, and
/// every chunk but the last is [`CHUNK`] frames long.
pub struct ChunkedEngine(Engine, Share);

/// How much of the monitor chain [`ChunkedEngine::monitor`] runs. Headphones are too much work for
/// one thread, so there are two shares, between which both ears and the LFE pass.
#[derive(Clone, Copy)]
enum Share {
    All,
    ToTheEars,
    FromTheEars,
}

impl ChunkedEngine {
    /// With the monitor set that the plan has from [`Plan::for_file`].
    pub fn of_plan(sample_rate: f64, mut plan: Plan) -> Result<ChunkedEngine, SampleRateError> {
        plan.mode = Mode::File;
        let mut engine = Engine::with_plan(sample_rate, Level::new(), plan)?;
        if engine.plan.monitor.virtual_speakers.is_some() {
            engine.chains.monitor.headphones.load_built_in_head(engine.context);
            engine.reset();
        }
        if let Some(slot) = engine.plan.monitor.slot {
            let set = engine.plan.loaded_set.as_deref();
            PreparedSet::new(slot, set, sample_rate).exchange_with(&mut engine.chains.monitor);
            engine.reset();
        }
        Ok(ChunkedEngine(engine, Share::All))
    }

    /// Engines that can share the work between threads: one to
    /// [`make_programme`](Self::make_programme), and others that [`monitor`](Self::monitor) it in
    /// turn. If the monitor chain needs more than the programme, the first does it all.
    pub fn divided(
        sample_rate: f64,
        plan: Plan,
    ) -> Result<(ChunkedEngine, Vec<ChunkedEngine>), SampleRateError> {
        let whole = ChunkedEngine::of_plan(sample_rate, plan)?;
        let plan = whole.plan().clone();
        if !plan.hears_only_the_programme() {
            return Ok((whole, Vec::new()));
        }
        let first =
            ChunkedEngine(Engine::with_plan(sample_rate, Level::new(), plan.clone())?, Share::All);
        if plan.monitor.virtual_speakers.is_none() {
            return Ok((first, vec![whole]));
        }
        let last = ChunkedEngine(ChunkedEngine::of_plan(sample_rate, plan)?.0, Share::FromTheEars);
        Ok((first, vec![ChunkedEngine(whole.0, Share::ToTheEars), last]))
    }

    /// A row for each of the input's channels, to be filled with the next chunk. Samples that
    /// were not integers need [`sanitise`](super::sanitise).
    #[inline]
    pub fn input(&mut self) -> Channels<&mut [f64]> {
        let (plan, input) = (&self.0.plan, &mut self.0.buses[BusId::Input]);
        input.live = plan.input.set();
        let mut rows = [const { None }; Speaker::COUNT];
        zip(&mut rows, input.rows.iter_mut()).for_each(|(place, row)| *place = Some(row));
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
        self.output(output)
    }

    /// As [`process`](Self::process), but gives the programme. A silent channel may be empty.
    pub fn make_programme(
        &mut self,
        frames: usize,
        service: &[&[f64]],
        observer: &mut impl Observer,
    ) -> Channels<&[f64]> {
        let engine = &mut self.0;
        engine.expect_service(service.len());
        engine.buses[BusId::Input].frames = frames;
        engine.read_service(service, 0);
        let programme = engine.chains.programme.process(&mut engine.buses, BusId::Input);
        observer.observe(&engine.taps());
        engine.is_fresh = false;
        engine.chains.programme.tick();
        let bus = &engine.buses[programme];
        let row = |&speaker| if bus.live.contains(speaker) { bus.row(speaker) } else { &[] };
        engine.plan.programme.speakers().iter().map(row).collect()
    }

    /// Takes what the engine before has made. The last one gives the output's channels.
    pub fn monitor(&mut self, frames: usize, rows: &[&[f64]]) -> Channels<&[f64]> {
        let ChunkedEngine(Engine { plan, chains, buses, .. }, share) = self;
        let chain = &mut chains.monitor;
        for bus in [BusId::Input, BusId::Audition, BusId::Programme, BusId::Heard] {
            buses[bus].start(frames);
        }
        if let (Share::FromTheEars, [ears @ .., lfe]) = (*share, rows) {
            for (own, ear) in zip(&mut *chain.headphones.ears, ears) {
                own[..frames].copy_from_slice(ear);
            }
            buses[BusId::Heard].overwrite(Speaker::Lfe).copy_from_slice(lfe);
        } else {
            for (row, &speaker) in
                zip(rows, plan.programme.speakers()).filter(|it| !it.0.is_empty())
            {
                buses[BusId::Programme].overwrite(speaker).copy_from_slice(row);
            }
        }
        let output = match share {
            Share::All => chain.process(buses, BusId::Programme),
            Share::ToTheEars => {
                let heard = chain.speakers.process(buses, BusId::Programme);
                chain.headphones.convolve(&buses[heard]);
                heard
            }
            Share::FromTheEars => {
                chain.headphones.add_room(buses, BusId::Heard);
                chain.feeds.process(buses, BusId::Heard)
            }
        };
        chain.tick();
        match self.1 {
            Share::ToTheEars => {
                let ears = self.0.chains.monitor.headphones.ears.iter().map(|ear| &ear[..frames]);
                ears.chain([self.0.buses[output].row(Speaker::Lfe)]).collect()
            }
            Share::All | Share::FromTheEars => self.output(output),
        }
    }

    #[inline]
    fn output(&self, bus: BusId) -> Channels<&[f64]> {
        let bus = &self.0.buses[bus];
        self.0.plan.output.speakers().iter().map(|&speaker| bus.row(speaker)).collect()
    }
}

impl std::ops::Deref for ChunkedEngine {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.0
    }
}
