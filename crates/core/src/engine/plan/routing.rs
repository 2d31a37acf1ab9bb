//! Works out the monitoring: what is heard, and on which loudspeakers.

use std::f64::consts::FRAC_1_SQRT_2;

use super::monitor::Heard;
use super::notice::Notice;
use super::set::SetPlan;
use super::{Mode, Plan};
use crate::dsp::db_to_gain;
use crate::layout::Speaker::{self, *};
use crate::layout::{Layout, SpeakerSet};
use crate::matrix::{Encoding, Gains, LfeRoute, Matrix, Route, Term, abtq_decoder, convert};
use crate::monitor_set::{DeviceFigures, Slot};
use crate::settings::{BassCheck, Device, Listen, Setting, Settings, Signal, SignalChannel};

const SPEED_OF_SOUND_M_S: f64 = 343.0;

fn level(settings: &Settings) -> f64 {
    let dim = if settings.is_on(Setting::Dim) { settings.get(Setting::DimLevel) } else { 0.0 };
    if settings.is_on(Setting::Mute) {
        0.0
    } else {
        db_to_gain(settings.get(Setting::Volume) + dim)
    }
}

/// A device folds to stereo as the Recommendation does, drops the LFE, and narrows the rest.
fn to_device(heard: Layout, width: f64) -> Matrix {
    let gain = |to, from| if to == from { 1.0 + width } else { 1.0 - width } / 2.0;
    let terms = [L, R].map(|to| [L, R].map(|from| Term::direct(to, from, gain(to, from))));
    convert(heard.set(), Layout::STEREO.set(), &Gains::RECOMMENDED.with_lfe(LfeRoute::Drop))
        .then(&terms.into_iter().flatten().collect())
}

impl Plan {
    /// Takes up another volume, which nothing but the level depends on.
    pub(in crate::engine) fn follow_volume(&mut self, volume: f64) {
        self.settings.set(Setting::Volume, volume);
        self.monitor.level = level(&self.settings);
    }

    pub(super) fn plan_monitoring(&mut self, bus: Option<Layout>, set: Option<&SetPlan>) {
        // A set from a file of the user's choosing has no slot of its own.
        self.monitor.slot = set.map(|_| Slot::of(self.settings.choice()).unwrap_or(Slot::ALL[0]));
        let (heard, mut layout, mut matrix) = self.listen(bus);
        self.monitor.heard = heard;
        if heard != Heard::Generator {
            self.monitor.device = self.settings.choice();
        }
        if let Some(device) = DeviceFigures::of(self.monitor.device) {
            (layout, matrix) = (Layout::STEREO, matrix.then(&to_device(layout, device.width)));
        }
        let on_headphones = self.settings.is_on(Setting::Headphones);
        self.feeds = if on_headphones { Layout::STEREO } else { self.room.unwrap_or(layout) };
        let routing = set.and_then(|set| set.routing(on_headphones));
        self.monitor.routing = routing;
        let is_bypassed = self.settings.is_on(Setting::Bypass);
        self.output = bus.unwrap_or_else(|| match &routing {
            _ if is_bypassed => self.input.in_wav_order(),
            Some(routing) => routing.layout(self.feeds),
            None => self.feeds,
        });
        if heard == Heard::Programme && !self.is_reproduced() && !is_bypassed && !self.decodes(bus)
        {
            self.output_encoding = self.monitor.format.encoding;
        }

        match self.room {
            Some(room) => {
                self.route_to_room(layout, &matrix, room);
                self.manage_bass(room);
                self.align(room);
            }
            None => {
                if on_headphones {
                    let gain = |speaker| if speaker == Lfe { self.lfe_gain() } else { 1.0 };
                    matrix = matrix.then(&Matrix::diagonal(layout.set(), gain));
                    self.monitor.virtual_speakers = Some(layout);
                }
                self.monitor.to_room = matrix;
                self.monitor.spread = Matrix::identity(layout.set());
            }
        }
        if let Some(set) = set {
            self.follow_set(set, on_headphones);
        }
        self.monitor.level = level(&self.settings);
        match routing {
            _ if is_bypassed => {}
            Some(routing) => {
                self.monitor.placement = routing.matrix(self.output);
                let (needs, has) = (routing.channels(), self.output.channels());
                self.notices
                    .extend((needs > has).then_some(Notice::OutputsDoNotFit { needs, has }));
            }
            None => self.monitor.placement = self.placement(),
        }
    }

    fn follow_set(&mut self, set: &SetPlan, on_headphones: bool) {
        let monitor = &mut self.monitor;
        (monitor.lip_sync_s, monitor.headphone_room) = (set.lip_sync_s, set.headphone_room);
        for &speaker in self.feeds.speakers() {
            let eq = set.eq(speaker, on_headphones);
            monitor.eq[speaker as usize] = eq;
            monitor.trims[speaker as usize] *= eq.preamp;
        }
    }

    /// Whether the output is for the ears alone: it has been through a room, a monitor set,
    /// headphones, a receiver or a device.
    pub fn is_reproduced(&self) -> bool {
        self.room.is_some()
            || self.monitor.slot.is_some()
            || self.settings.is_on(Setting::Headphones)
            || self.settings.is_on(Setting::Receiver)
            || self.settings.choice::<Device>() != Device::Off
    }

    /// Whether the generator plays on the loudspeakers and not as the source.
    fn tests_the_room(&self) -> bool {
        match self.settings.choice() {
            Signal::Off => false,
            Signal::Pink | Signal::PinkBand => true,
            _ => self.settings.choice::<SignalChannel>() != SignalChannel::All,
        }
    }

    /// A B T Q1 Q2 is decoded for listening, and for a bus too narrow to carry it.
    fn decodes(&self, bus: Option<Layout>) -> bool {
        let is_narrow = bus.is_some_and(|bus| bus.channels() < 5);
        self.monitor.format.encoding == Encoding::Abtq && (self.is_reproduced() || is_narrow)
    }

    /// What is heard, the layout that it has, and the matrix that gives it.
    fn listen(&self, bus: Option<Layout>) -> (Heard, Layout, Matrix) {
        let whole = |heard, layout: Layout| (heard, layout, Matrix::identity(layout.set()));
        let format = self.monitor.format.layout;
        if self.tests_the_room() && self.settings.is_on(Setting::Headphones) {
            return whole(Heard::Generator, self.source);
        }
        if self.tests_the_room() {
            return whole(Heard::Generator, self.room.or(bus).unwrap_or(format.in_wav_order()));
        }
        match self.settings.choice() {
            Listen::Programme if self.decodes(bus) => {
                let layout = format.in_wav_order();
                (Heard::Programme, layout, Matrix::identity(layout.set()).then(&abtq_decoder()))
            }
            Listen::Programme => whole(Heard::Programme, format),
            Listen::Source => whole(Heard::Source, self.source),
            Listen::Lost => {
                let lost = |speaker| if speaker == Lfe && self.hears_no_lfe() { 1.0 } else { 0.0 };
                (Heard::Source, self.source, Matrix::diagonal(self.source.set(), lost))
            }
            // In phase on both sides, or a subwoofer would cancel the bass that mono loses.
            Listen::Difference => {
                let halves = [L, R].map(|to| [Term::direct(to, L, 0.5), Term::direct(to, R, -0.5)]);
                (
                    Heard::Source,
                    Layout::STEREO,
                    self.stereo_fold.then(&halves.into_iter().flatten().collect()),
                )
            }
        }
    }

    /// Whether the source has an LFE that the programme leaves out.
    pub fn drops_lfe(&self) -> bool {
        self.source.has_lfe() && !self.fold.uses(Lfe)
    }

    /// As [`drops_lfe`](Self::drops_lfe), for the format that is listened to.
    pub(in crate::engine) fn hears_no_lfe(&self) -> bool {
        self.source.has_lfe() && !self.monitor.format.fold.uses(Lfe)
    }

    fn lfe_gain(&self) -> f64 {
        db_to_gain(self.settings.get(Setting::LfeGain))
    }

    /// A surround that plays on several loudspeakers is bass-managed as one signal and spread after.
    fn route_to_room(&mut self, heard: Layout, matrix: &Matrix, room: Layout) {
        let gains = Gains::RECOMMENDED.with_lfe(LfeRoute::Reproduce(self.lfe_gain()));
        let whole = convert(heard.set(), room.set(), &gains);
        let is_spread = |term: &Term| term.route == Route::Decorrelated;
        let mut direct: Matrix = whole.terms().filter(|term| !is_spread(term)).collect();
        let mut spread: Matrix = whole.terms().filter(is_spread).collect();
        if spread.uses(Cs) {
            direct.add(Term::direct(Cs, Cs, 1.0));
        }

        // BS.775-4, Note 5: two surrounds in a room with four.
        let shares =
            heard.contains(Ls) && room.contains(Lrs) && !heard.contains(Lrs) && !heard.contains(Cs);
        for from in room.set().iter() {
            match from {
                Ls | Rs if shares => {
                    for to in [from, if from == Ls { Lrs } else { Rrs }] {
                        spread.add(Term {
                            to,
                            from,
                            gain: FRAC_1_SQRT_2,
                            route: Route::Decorrelated,
                        });
                    }
                }
                _ => spread.add(Term::direct(from, from, 1.0)),
            }
        }
        self.monitor.to_room = matrix.then(&direct);
        self.monitor.spread = spread;
    }

    /// With no subwoofer the fronts are large and take the bass. BS.775-4, Annex 7, Fig. 5.
    fn manage_bass(&mut self, room: Layout) {
        self.monitor.slope = self.settings.choice();
        self.monitor.muted = match self.settings.choice() {
            BassCheck::Unmanaged => return,
            BassCheck::SubOnly if room.has_lfe() => SpeakerSet::MAINS,
            BassCheck::NoSub if room.has_lfe() => SpeakerSet::ALL.minus(SpeakerSet::MAINS),
            _ => SpeakerSet::EMPTY,
        };
        let managed: SpeakerSet = self.monitor.spread.terms().map(|term| term.from).collect();
        for speaker in managed.iter() {
            let takers: &[Speaker] = match speaker {
                _ if room.has_lfe() => &[Lfe],
                _ if !room.contains(L) => &[C],
                C | Cs => &[L, R],
                _ if speaker.is_right() => &[R],
                _ => &[L],
            };
            let crossover = speaker.group().and_then(|group| self.settings.crossover(group));
            if crossover.is_some() && !takers.contains(&speaker) {
                self.monitor.crossovers[speaker as usize] = crossover;
                for &taker in takers {
                    self.monitor.bass.add(Term::direct(taker, speaker, 1.0 / takers.len() as f64));
                }
            }
        }
    }

    /// Nearer loudspeakers are delayed to the farthest. BS.775-4, recommends 2.
    fn align(&mut self, room: Layout) {
        let settings = &self.settings;
        let distance = |speaker| settings.get(Setting::Distance(speaker));
        let farthest = room.set().iter().map(distance).fold(0.0, f64::max);
        for speaker in room.set().iter() {
            let polarity = if settings.is_on(Setting::Invert(speaker)) { -1.0 } else { 1.0 };
            self.monitor.trims[speaker as usize] =
                polarity * db_to_gain(settings.get(Setting::Trim(speaker)));
            let nearer_by =
                if distance(speaker) > 0.0 { farthest - distance(speaker) } else { 0.0 };
            self.monitor.delays_seconds[speaker as usize] =
                settings.get(Setting::Delay(speaker)) / 1000.0 + nearer_by / SPEED_OF_SOUND_M_S;
        }
    }

    /// The longest delay that any settings can ask of a loudspeaker.
    pub(in crate::engine) fn longest_delay_seconds() -> f64 {
        Setting::Delay(L).range().1 / 1000.0 + Setting::Distance(L).range().1 / SPEED_OF_SOUND_M_S
    }

    fn placement(&mut self) -> Matrix {
        let (feeds, bus) = (self.feeds, self.output);
        let (matrix, fits) = if self.output_encoding == Encoding::Abtq {
            (
                Matrix::by_position(feeds.speakers(), bus.speakers()),
                feeds.channels() <= bus.channels(),
            )
        } else {
            let lfe = match self.settings.choice() {
                // A subwoofer feed has had its gain, and holds the other loudspeakers' bass.
                _ if self.room.is_some() => LfeRoute::Reproduce(1.0),
                Listen::Lost if !bus.has_lfe() => LfeRoute::Mix(self.lfe_gain()),
                _ => LfeRoute::Keep,
            };
            let matrix = convert(feeds.set(), bus.set(), &Gains::RECOMMENDED.with_lfe(lfe));
            let goes_up = |speaker| match speaker {
                C => !feeds.contains(L),
                Cs => matrix.terms().any(|term| term.route == Route::Decorrelated),
                _ => false,
            };
            (matrix, feeds.set().minus(bus.set()).iter().all(goes_up))
        };
        if !fits {
            let what = match self.monitor.heard {
                _ if self.room.is_some() => "room",
                Heard::Programme => "programme",
                _ => "source",
            };
            self.notices.push(Notice::FoldedToBus { what, layout: feeds, bus });
        }
        matrix
    }

    /// For `match`: from the source and from the programme to the loudspeakers that would play
    /// each, with the layout of those.
    pub(in crate::engine) fn as_heard(&self) -> [(Matrix, Layout); 2] {
        let play = |layout: Layout| {
            let speakers = match self.room {
                _ if self.monitor.device != Device::Off => Layout::STEREO,
                Some(room) => room,
                None if self.mode == Mode::Bus && self.monitor.virtual_speakers.is_none() => {
                    self.output
                }
                None => layout,
            };
            (convert(layout.set(), speakers.set(), &Gains::RECOMMENDED).without_phase(), speakers)
        };
        let (mut programme, speakers) = play(self.monitor.format.layout);
        if self.monitor.format.encoding == Encoding::Abtq {
            programme = abtq_decoder().then(&programme);
        }
        [play(self.source), (programme, speakers)]
    }
}
