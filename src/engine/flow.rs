//! The signal flow: the stages in order, and the buses between them.

use super::bus::Bus;
use super::plan::Heard;
use super::stages::*;
use super::taps::{Status, Tap, Taps};
use super::{Plan, latency};
use crate::dsp::gain_to_db;
use crate::layout::{Layout, SpeakerSet};
use crate::matrix::Matrix;
use crate::settings::{LfeFilter, Overload, Signal};

pub(super) struct Flow {
    context: Context,
    generator: GeneratorStage,
    intake: Mixer,
    generator_to_source: Mixer,
    services: Services,
    lfe: LfeStage,
    fold: Converter,
    overload: OverloadGuard,
    matcher: Matcher,
    programme_to_room: Mixer,
    source_to_room: Mixer,
    generator_to_room: Mixer,
    bass: BassManager,
    spread: Converter,
    aligner: Aligner,
    placement: Converter,
    bypass_delay: Delays,
    bypass: Mixer,

    pub(super) input: Box<Bus>,
    pub(super) side_chain: Box<Bus>,
    generated: Box<Bus>,
    source: Box<Bus>,
    prepared: Box<Bus>,
    programme: Box<Bus>,
    feeds: Box<Bus>,
    output: Box<Bus>,
    scratch: Box<Bus>,
    /// Where a stage would only copy, the bus before it stands in for its own.
    source_is_input: bool,
    prepared_is_source: bool,
    programme_is_prepared: bool,
    output_is_feeds: bool,
}

impl Flow {
    pub(super) fn new(context: Context) -> Box<Flow> {
        let rate = context.sample_rate;
        let longest = LfeStage::latency(LfeFilter::Linear, rate)
            + OverloadGuard::latency(Overload::Limit, rate);
        Box::new(Flow {
            context,
            generator: GeneratorStage::new(context),
            intake: Mixer::new(context),
            generator_to_source: Mixer::new(context),
            services: Services::new(context),
            lfe: LfeStage::new(context),
            fold: Converter::new(context),
            overload: OverloadGuard::new(context),
            matcher: Matcher::new(context),
            programme_to_room: Mixer::new(context),
            source_to_room: Mixer::new(context),
            generator_to_room: Mixer::new(context),
            bass: BassManager::new(context),
            spread: Converter::new(context),
            aligner: Aligner::new(context),
            placement: Converter::new(context),
            bypass_delay: Delays::new(longest),
            bypass: Mixer::new(context),
            input: Bus::new(),
            side_chain: Bus::new(),
            generated: Bus::new(),
            source: Bus::new(),
            prepared: Bus::new(),
            programme: Bus::new(),
            feeds: Bus::new(),
            output: Bus::new(),
            scratch: Bus::new(),
            source_is_input: false,
            prepared_is_source: false,
            programme_is_prepared: false,
            output_is_feeds: false,
        })
    }

    pub(super) fn set_target(&mut self, plan: &Plan, is_on_a_bus: bool, service_is_stereo: bool) {
        let monitor = &plan.monitor;
        let is_generating = plan.settings.choice::<Signal>() != Signal::Off;
        let only_if = |applies: bool, matrix| if applies { matrix } else { &Matrix::ZERO };
        let intake = plan.intake.matrix();
        self.generator.set_target(plan);
        self.intake.set_target(only_if(!is_generating, &intake).terms());
        let is_source = is_generating && monitor.heard != Heard::Generator;
        self.generator_to_source.set_target(only_if(is_source, &plan.intake.audible).terms());
        self.services.set_target(plan, service_is_stereo);
        self.lfe.set_target(plan, is_on_a_bus);
        self.fold.set_target(plan.fold.terms());
        self.overload.set_target(&plan.settings);

        self.matcher.set_target(plan, is_on_a_bus);
        for (mixer, heard, layout) in [
            (&mut self.programme_to_room, Heard::Programme, Some(plan.programme)),
            (&mut self.source_to_room, Heard::Source, None),
            (&mut self.generator_to_room, Heard::Generator, None),
        ] {
            let others = layout.into_iter().flat_map(passing_all_but);
            mixer.set_target(
                monitor.to_room.terms().chain(others).filter(|_| monitor.heard == heard),
            );
        }
        self.bass.set_target(monitor);
        let unspread = passing_all_but(plan.feeds).filter(|term| !monitor.spread.uses(term.from));
        self.spread.set_target(monitor.spread.terms().chain(unspread));
        self.aligner.set_target(monitor);

        let bypass = plan.bypass();
        let is_bypassed = bypass != Matrix::ZERO;
        let unplaced = passing_all_but(plan.feeds).filter(|_| !is_bypassed);
        self.placement.set_target(monitor.placement.terms().chain(unplaced));
        self.bypass_delay.set_target(latency(&plan.settings, self.context.sample_rate));
        self.bypass.set_target(bypass.terms());
    }

    /// As [`set_target`](Self::set_target), where only the level has changed.
    pub(super) fn set_level_target(&mut self, plan: &Plan) {
        self.aligner.set_target(&plan.monitor);
    }

    /// Makes the next [`set_target`](Self::set_target) and [`restart`](Self::restart) those of a new engine.
    pub(super) fn release(&mut self) {
        self.bass.release();
    }

    pub(super) fn restart(&mut self) {
        self.stages().into_iter().for_each(Stage::restart);
    }

    pub(super) fn tick(&mut self) {
        self.stages().into_iter().for_each(Stage::tick);
    }

    #[inline(always)]
    fn stages(&mut self) -> [&mut dyn Stage; 17] {
        [
            &mut self.generator,
            &mut self.intake,
            &mut self.generator_to_source,
            &mut self.services,
            &mut self.lfe,
            &mut self.fold,
            &mut self.overload,
            &mut self.matcher,
            &mut self.programme_to_room,
            &mut self.source_to_room,
            &mut self.generator_to_room,
            &mut self.bass,
            &mut self.spread,
            &mut self.aligner,
            &mut self.placement,
            &mut self.bypass_delay,
            &mut self.bypass,
        ]
    }

    pub(super) fn needs_side_chain(&self) -> bool {
        self.services.needs_side_chain()
    }

    /// Takes what is in `input` and `side_chain` through every stage.
    pub(super) fn process(&mut self) {
        self.make_what_is_heard();
        self.make_feeds();
        self.make_output();
    }

    fn make_what_is_heard(&mut self) {
        self.generator.write(&mut self.generated, self.input.frames);
        self.source_is_input =
            self.intake.passes(&self.input) && self.generator_to_source.is_silent();
        if !self.source_is_input {
            self.intake.write(&self.input, &mut self.source);
            self.generator_to_source.add(&self.generated, &mut self.source);
        }
        let source = if self.source_is_input { &self.input } else { &self.source };
        self.prepared_is_source =
            self.services.passes(source) && self.lfe.is_idle() && !self.overload.has_latency();
        if !self.prepared_is_source {
            self.services.write(source, &self.side_chain, &mut self.prepared, &mut self.scratch);
            self.lfe.process(&mut self.prepared, &mut self.scratch);
        }
        let prepared = if self.prepared_is_source { source } else { &self.prepared };
        self.programme_is_prepared = self.fold.passes(prepared) && self.overload.is_idle();
        if !self.programme_is_prepared {
            self.fold.write(prepared, &mut self.programme, &mut self.scratch);
            self.overload.process(&mut self.programme, &mut self.prepared);
        }

        let prepared = if self.prepared_is_source { source } else { &self.prepared };
        let programme = if self.programme_is_prepared { prepared } else { &self.programme };
        self.matcher.measure(prepared, programme, &mut self.scratch);
        self.programme_to_room.write(programme, &mut self.feeds);
        self.matcher.apply(&mut self.feeds);
        self.source_to_room.add(prepared, &mut self.feeds);
        self.generator_to_room.add(&self.generated, &mut self.feeds);
    }

    fn make_feeds(&mut self) {
        self.bass.process(&mut self.feeds, &mut self.scratch);
        if !self.spread.passes(&self.feeds) {
            self.spread.write(&self.feeds, &mut self.output, &mut self.scratch);
            std::mem::swap(&mut self.feeds, &mut self.output);
        }
        self.aligner.process(&mut self.feeds);
    }

    fn make_output(&mut self) {
        self.output_is_feeds = self.placement.passes(&self.feeds) && self.bypass.is_silent();
        if !self.output_is_feeds {
            self.placement.write(&self.feeds, &mut self.output, &mut self.scratch);
        }
        let mut untouched = &self.input;
        if self.bypass_delay.is_active() {
            self.scratch.copy_from(&self.input);
            self.bypass_delay.process(&mut self.scratch, SpeakerSet::ALL);
            untouched = &self.scratch;
        }
        self.bypass.add(untouched, &mut self.output);
    }

    pub(super) fn output(&self) -> &Bus {
        if self.output_is_feeds { &self.feeds } else { &self.output }
    }

    pub(super) fn status(&self, replaced_samples: u64) -> Status {
        let db = |gain: f64| if gain == 1.0 { 0.0 } else { gain_to_db(gain) };
        Status {
            match_db: self.matcher.offset_db(),
            drc_db: self.services.drc_db(),
            duck_db: db(self.services.duck_gain()),
            limiter_db: db(self.overload.gain()),
            sounding: self.generator.sounding(),
            replaced_samples,
        }
    }

    #[inline]
    pub(super) fn taps<'a>(&'a self, plan: &'a Plan, replaced_samples: u64) -> Taps<'a> {
        let tap = |layout: Layout, bus| Tap { layout, bus };
        let source = if self.source_is_input { &self.input } else { &self.source };
        let prepared = if self.prepared_is_source { source } else { &self.prepared };
        let programme = if self.programme_is_prepared { prepared } else { &self.programme };
        Taps {
            frames: self.input.frames,
            plan,
            status: self.status(replaced_samples),
            input: tap(plan.input, &*self.input),
            source: tap(plan.source, source),
            prepared: tap(plan.source, prepared),
            programme: tap(plan.programme, programme),
            feeds: tap(plan.feeds, &self.feeds),
        }
    }
}
