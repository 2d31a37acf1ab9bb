//! Fold775 on JACK or the system's audio, with no host.

use std::process::ExitCode;

use bs775::Standalone;

fn main() -> ExitCode {
    if nice_plug::nice_export_standalone::<Standalone>() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
