//! The monitor chain, which plays the programme in a room. It adds no latency.
//!
//! `listen` picks the signal, with `matcher` for a fair level. The stages after it work in place, in
//! the order listed below, and `output` puts the feeds on the bus.

mod align;
mod bass;
mod device;
mod eq;
mod headphones;
mod lip_sync;
mod listen;
mod matcher;
mod output;
mod receiver;
mod spread;
mod sub_meter;
mod virtual_speakers;

pub(super) use eq::SetFilters;
pub(super) use lip_sync::LipSyncLines;
pub(super) use virtual_speakers::VirtualSpeakers;

use super::stage::chain;

chain! {
    /// From the programme to the output.
    MonitorChain {
        speakers: Speakers,
        headphones: headphones::Headphones,
        feeds: Feeds,
    }
}

chain! {
    /// What each loudspeaker is to play, be it real or virtual.
    Speakers {
        listen: listen::ListenStage,
        receiver: receiver::ReceiverStage,
        device: device::DeviceStage,
        bass: bass::BassManager,
        spread: spread::Spread,
    }
}

chain! {
    /// What is done for each real one.
    Feeds {
        lip_sync: lip_sync::LipSync,
        eq: eq::EqStage,
        aligner: align::Aligner,
        output: output::OutputStage,
    }
}
