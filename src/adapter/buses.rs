//! A host's buses, and the speakers that its positions stand for.

use std::io::Write;
use std::sync::LazyLock;

use arrayvec::ArrayVec;
use bs775_core::layout::{Layout, MAX_CHANNELS, Speaker};

use crate::shared::usual_layout;

/// A loudspeaker position, as the number of its bit in a VST3 speaker arrangement. The first
/// [`WAVE_POSITIONS`] are the same in CLAP and in a WAVE channel mask.
pub(super) type Position = u8;

pub(super) const WAVE_POSITIONS: Position = 18;
pub(super) const TOP_SIDE_LEFT: Position = 24;
pub(super) const TOP_SIDE_RIGHT: Position = 25;
const MONO: Position = 19;
/// The rears of `k71CineFullRear`.
const REAR_CENTRE_LEFT: Position = 26;
const REAR_CENTRE_RIGHT: Position = 27;
const WIDE_LEFT: Position = 59;
const WIDE_RIGHT: Position = 60;

/// The widest side-chain.
pub(super) const SIDE_CHAIN_CHANNELS: usize = 2;

/// One bus. It keeps the host's own positions, to report back exactly what was accepted.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bus {
    positions: ArrayVec<Position, MAX_CHANNELS>,
    layout: Layout,
}

impl Bus {
    /// `None` unless every position is a speaker that we know, the set is symmetrical, and there
    /// is a front to fold to.
    pub(super) fn new(positions: &[Position]) -> Option<Bus> {
        let layout = if positions == [MONO] { Layout::MONO } else { name(positions)? };
        let is_symmetrical = layout.speakers().iter().all(|s| layout.contains(s.mirror()));
        let has_front = layout.contains(Speaker::L) || layout.contains(Speaker::C);
        let positions = positions.try_into().ok()?;
        (is_symmetrical && has_front).then_some(Bus { positions, layout })
    }

    /// `layout` in the order of its positions.
    pub(super) fn of(layout: Layout) -> Option<Bus> {
        let tops = if layout.contains(Speaker::Lts) { 0b11 << TOP_SIDE_LEFT } else { 0 };
        Bus::new(&set_bits(u64::from(layout.mask()) | tops))
    }

    /// A VST3 speaker arrangement. One that may be a bare count of channels stands for the
    /// `default` layout if that is as wide, and else for the usual layout of its width. So eight
    /// are 7.1, though their bits also spell SDDS.
    pub(super) fn of_arrangement(bits: u64, default: Layout) -> Option<Bus> {
        let positions = set_bits(bits);
        let counted = |layout: Layout| {
            let bus = Bus { positions: positions[..].try_into().ok()?, layout };
            (is_count(bits) && layout.channels() == positions.len()).then_some(bus)
        };
        counted(default)
            .or_else(|| counted(usual_layout(positions.len())?))
            .or_else(|| Bus::new(&positions))
    }

    pub(super) fn positions(&self) -> &[Position] {
        &self.positions
    }

    pub(super) fn layout(&self) -> Layout {
        self.layout
    }

    pub(super) fn channels(&self) -> usize {
        self.layout.channels()
    }
}

/// The numbers of the bits that are set in `mask`, lowest first.
pub(super) fn set_bits(mask: u64) -> ArrayVec<u8, 64> {
    (0..64).filter(|bit| mask >> bit & 1 == 1).collect()
}

/// VST3 cannot say "so many channels". Ardour sets the lowest bits for that, and hosts built on
/// JUCE the mono bit and a run from bit 28.
fn is_count(bits: u64) -> bool {
    let is_run = |run: u64| run.trailing_ones() == run.count_ones();
    is_run(bits) || (bits % (1 << 28) == 1 << MONO && is_run(bits >> 28))
}

fn name(positions: &[Position]) -> Option<Layout> {
    // Whether a pair is the sides or the rears depends on the other pairs, as it does in a file.
    let wave = positions.iter().filter(|&&position| position < WAVE_POSITIONS);
    let mask = wave.fold(0_u32, |mask, position| mask | 1 << position);
    let masked = Layout::from_mask(mask, mask.count_ones() as usize)?;
    let mut speakers = ArrayVec::<Speaker, MAX_CHANNELS>::new();
    for &position in positions {
        let speaker = match position {
            ..WAVE_POSITIONS => {
                masked.speakers()[(mask & ((1 << position) - 1)).count_ones() as usize]
            }
            TOP_SIDE_LEFT => Speaker::Lts,
            TOP_SIDE_RIGHT => Speaker::Rts,
            REAR_CENTRE_LEFT => Speaker::Lrs,
            REAR_CENTRE_RIGHT => Speaker::Rrs,
            WIDE_LEFT => Speaker::Lw,
            WIDE_RIGHT => Speaker::Rw,
            _ => return None,
        };
        speakers.try_push(speaker).ok()?;
    }
    Layout::new(&speakers)
}

/// What a bus is for. The numbers are CLAP's port ids, which projects store.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Input = 0,
    SideChain = 1,
    Output = 2,
    Stereo = 3,
    Monitors = 4,
}

impl Role {
    pub(super) const COUNT: usize = 5;
    /// Stereo comes before Monitors, because Ardour offers only the first extra output.
    pub(super) const OUTPUTS: [Role; 3] = [Role::Output, Role::Stereo, Role::Monitors];

    pub(super) fn listed(is_input: bool) -> &'static [Role] {
        if is_input { &[Role::Input, Role::SideChain] } else { &Role::OUTPUTS }
    }

    pub(super) fn at(is_input: bool, index: u32) -> Option<Role> {
        Role::listed(is_input).get(index as usize).copied()
    }

    pub(super) fn is_main(self) -> bool {
        matches!(self, Role::Input | Role::Output)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Role::Input => "Input",
            Role::SideChain => "Side-chain",
            Role::Output => "Output",
            Role::Stereo => "Stereo",
            Role::Monitors => "Monitors",
        }
    }
}

/// The buses of one instance, by [`Role`]. The main ones are always there.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Buses([Option<Bus>; Role::COUNT]);

impl Buses {
    /// With a stereo side-chain.
    pub(super) fn of(input: Layout, output: Layout) -> Option<Buses> {
        let [input, output] = [Bus::of(input)?, Bus::of(output)?].map(Some);
        Some(Buses([input, Bus::of(Layout::STEREO), output, None, None]))
    }

    /// With Stereo, and with Monitors as wide as the input.
    pub(super) fn with_extra_outputs(mut self) -> Buses {
        self.0[Role::Stereo as usize] = Bus::of(Layout::STEREO);
        self.0[Role::Monitors as usize] = self.get(Role::Input).cloned();
        self
    }

    pub(super) fn get(&self, role: Role) -> Option<&Bus> {
        self.0[role as usize].as_ref()
    }

    pub(super) fn layout(&self, role: Role) -> Option<Layout> {
        self.get(role).map(Bus::layout)
    }

    pub(super) fn count(&self, is_input: bool) -> u32 {
        Role::listed(is_input).iter().filter_map(|&role| self.get(role)).count() as u32
    }

    /// False, with nothing changed, if such a bus cannot have that role.
    pub(super) fn set(&mut self, role: Role, bus: Option<Bus>) -> bool {
        let fits = match (role, &bus) {
            (_, None) => !role.is_main(),
            (Role::SideChain, Some(bus)) => bus.channels() <= SIDE_CHAIN_CHANNELS,
            (Role::Stereo, Some(bus)) => bus.layout() == Layout::STEREO,
            (Role::Input | Role::Output | Role::Monitors, Some(_)) => true,
        };
        if fits {
            self.0[role as usize] = bus;
        }
        fits
    }
}

impl Default for Buses {
    fn default() -> Self {
        let layout = default_layout();
        Buses::of(layout, layout).expect("every named layout has positions")
    }
}

/// 5.1, unless the user has named another layout for a host that never asks for a wider bus than
/// the one that a plugin starts with.
pub(super) fn default_layout() -> Layout {
    const VARIABLE: &str = "FOLD775_BUS";
    static LAYOUT: LazyLock<Layout> = LazyLock::new(|| {
        let name = std::env::var(VARIABLE).unwrap_or_else(|_| "5.1".into());
        Layout::named(&name).unwrap_or_else(|| {
            let _ =
                writeln!(std::io::stderr(), "Fold775: {VARIABLE}={name:?} is no layout; using 5.1");
            Layout::FIVE_ONE
        })
    });
    *LAYOUT
}
