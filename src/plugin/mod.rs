//! The VST3 and CLAP plugin.
//!
//! An instance is a [`Shared`], which any thread may use, and a [`Processor`], which belongs to the
//! audio thread. The adapters put them in a host; [`Fold775`] puts them in the framework.

mod adapter;
#[cfg(feature = "editor")]
pub mod editor;
mod framework;
mod parameter;
mod processor;
mod shared;
mod slow_rise;
mod state;

use std::sync::Arc;

pub use adapter::clap::clap_entry;
pub use framework::Fold775;

use self::processor::Processor;
use self::shared::Shared;
use crate::layout::Layout;
use crate::{analysis, meter};

fn new_instance() -> (Arc<Shared>, Processor) {
    let (publisher, subscriber) = meter::link();
    let (feed, analysis) = analysis::live::link();
    let shared = Arc::new(Shared::new(subscriber, analysis));
    (Arc::clone(&shared), Processor::new(shared, publisher, feed))
}

/// What a bus most likely carries when only its width is known; `None` where two layouts are
/// both common.
fn usual_layout(channels: usize) -> Option<Layout> {
    Layout::named(match channels {
        1 => "mono",
        2 => "stereo",
        5 => "5.0",
        6 => "5.1",
        8 => "7.1",
        12 => "7.1.4",
        _ => return None,
    })
}
