//! The monitor chain, which plays the programme in a room. It adds no latency.

mod align;
mod bass;
mod listen;
mod matcher;
mod output;
mod spread;

use super::stage::chain;

chain! {
    /// From the programme to the output.
    MonitorChain {
        listen: listen::ListenStage,
        bass: bass::BassManager,
        spread: spread::Spread,
        aligner: align::Aligner,
        output: output::OutputStage,
    }
}
