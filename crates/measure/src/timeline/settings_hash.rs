//! The settings that a tenth was measured with, and what other settings make of it.

use bs775_core::engine::Plan;
use bs775_core::layout::Speaker;
use bs775_core::settings::{Overload, Scope, Setting};

use crate::meter::{Interval, Mix, fold_scales};

/// What is out of date, and cannot be worked out again. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stale {
    /// The figures of a programme that is neither the stereo nor the mono fold.
    Programme,
    /// The folds' true peaks, losses and findings. Their loudness is up to date.
    Peaks,
    /// The folds' loudness too.
    Folds,
    /// Everything: the channels were taken for other ones.
    Source,
    /// Everything, maybe: a replay nearby has shown that the mix has changed.
    Changed,
}

impl Stale {
    /// Those that come of other settings.
    const ALL: [Stale; 4] = [Stale::Programme, Stale::Peaks, Stale::Folds, Stale::Source];

    pub const fn id(self) -> &'static str {
        ["programme", "peaks", "folds", "source", "changed"][self as usize]
    }

    /// What is out of date, to stand in a sentence.
    pub const fn subject(self) -> &'static str {
        match self {
            Stale::Programme => "the programme's loudness and peaks",
            Stale::Peaks => "the folds' peaks and findings",
            Stale::Folds => "the folds' loudness, peaks and findings",
            Stale::Source | Stale::Changed => "all figures",
        }
    }

    /// What a change of `setting` puts out of date.
    fn by(setting: Setting, plan: &Plan) -> Option<Stale> {
        let overload: Overload = plan.settings.choice();
        match setting {
            Setting::From | Setting::Order => Some(Stale::Source),
            Setting::Centre | Setting::Surround => Some(Stale::Peaks),
            Setting::Gain | Setting::Overload if overload == Overload::Normalise => {
                Some(Stale::Peaks)
            }
            Setting::Gain | Setting::Ceiling if overload == Overload::Flag => None,
            Setting::Gain | Setting::Ceiling | Setting::Overload => Some(Stale::Programme),
            Setting::To | Setting::Phase90 => Some(Stale::Programme),
            Setting::Lfe | Setting::LfeGain | Setting::LfeFilter | Setting::LfeCutoff
                if !plan.stereo_fold.uses(Speaker::Lfe) =>
            {
                Some(Stale::Programme)
            }
            Setting::Alignment => None,
            _ => (setting.scope() == Scope::Programme).then_some(Stale::Folds),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct SettingsHash {
    /// For each kind of [`Stale`], a checksum of the settings behind it.
    pub(super) sums: [u16; 4],
    /// The factor of the setting `gain`.
    pub(super) gain: f32,
}

impl SettingsHash {
    /// Projects store it, so the text behind each checksum must never change: the bus's labels, and
    /// `id=value;` for each setting that is not at its default, in the table's order.
    pub(super) fn of(plan: &Plan) -> SettingsHash {
        let mut sums = Stale::ALL.map(|_| crc32fast::Hasher::new());
        let labels: Vec<_> = plan.input.speakers().iter().map(|speaker| speaker.label()).collect();
        sums[Stale::Source as usize].update(labels.join(" ").as_bytes());
        // Defaults are left out, so that a later version with more settings gives the same sums.
        for setting in plan.settings.changed() {
            if let Some(stale) = Stale::by(setting, plan) {
                let value = plan.settings.get(setting) as f32;
                sums[stale as usize].update(format!("{}={value:.5};", setting.id()).as_bytes());
            }
        }
        SettingsHash { sums: sums.map(|sum| sum.finalize() as u16), gain: plan.gain as f32 }
    }

    /// For a tenth in which the settings changed from these to `next`. It matches neither.
    pub(super) fn mixed_with(self, next: SettingsHash) -> SettingsHash {
        let mut sums = std::array::from_fn(|kind| match (self.sums[kind], next.sums[kind]) {
            (before, after) if before == after => before,
            (before, after) => !before.wrapping_add(after.rotate_left(5)),
        });
        if self.gain != next.gain {
            sums[Stale::Peaks as usize] = !next.sums[Stale::Peaks as usize];
        }
        // The higher gain, so that no peak is overstated when it is scaled.
        SettingsHash { sums, gain: self.gain.max(next.gain) }
    }
}

/// Brings tenths up to date with a plan, as far as that can be done.
#[derive(Clone, Copy)]
pub(super) struct Refold {
    hash: SettingsHash,
    centre: f64,
    surround: f64,
    scales: [f64; 2],
    programme: Option<Mix>,
}

impl Refold {
    pub(super) fn new(plan: &Plan) -> Refold {
        Refold {
            hash: SettingsHash::of(plan),
            centre: plan.settings.get(Setting::Centre),
            surround: plan.settings.get(Setting::Surround),
            scales: fold_scales(plan),
            programme: Mix::of_programme(plan),
        }
    }

    /// Leaves the tenth's `highest` as it was recorded.
    pub(super) fn apply(&self, interval: &mut Interval, hash: SettingsHash) -> Option<Stale> {
        if hash == self.hash {
            return None;
        }
        let differs = |stale: Stale| hash.sums[stale as usize] != self.hash.sums[stale as usize];
        let gain = self.hash.gain / hash.gain;
        interval.peak[1..].iter_mut().for_each(|peak| *peak *= gain);
        interval.power[1..].iter_mut().for_each(|power| *power *= gain * gain);
        if differs(Stale::Peaks) {
            let (products, [stereo, mono]) = (interval.products.unpack(), self.scales);
            interval.power[1] =
                (stereo * stereo * products.stereo(self.centre, self.surround)) as f32;
            interval.power[2] = (mono * mono * products.mono(self.centre, self.surround)) as f32;
        }
        if let Some(mix) = self.programme {
            interval.power[Interval::PROGRAMME] = interval.power[mix as usize];
            interval.peak[Interval::PROGRAMME] = interval.peak[mix as usize];
        }
        let stale = Stale::ALL.into_iter().rfind(|&stale| differs(stale));
        stale.filter(|&stale| stale > Stale::Programme || self.programme.is_none())
    }
}
