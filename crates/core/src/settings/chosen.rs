//! Reads and sets a list's setting by the type of its values.

use super::choices::*;
use super::table::Setting;
use crate::layout::Order;

/// A list with the setting that picks from it.
pub trait Chosen: Choice {
    const SETTING: Setting;
}

macro_rules! chosen {
    ($($list:ident by $setting:ident,)+) => {
        $(impl Chosen for $list {
            const SETTING: Setting = Setting::$setting;
        })+
    };
}

chosen! {
    InputFormat by From,
    OutputFormat by To,
    Room by Room,
    Order by Order,
    LfeMode by Lfe,
    LfeFilter by LfeFilter,
    Overload by Overload,
    Listen by Listen,
    Bounce by Bounce,
    Signal by Signal,
    Service by Service,
    SideChain by SideChain,
    MonitorChoice by Monitor,
    Device by Device,
    Audition by Audition,
    MonitorOutput by MonitorOutput,
    SignalChannel by SignalChannel,
    CrossoverSlope by CrossoverSlope,
    BassCheck by BassCheck,
    Receiver by Receiver,
    ReceiverProfile by ReceiverProfile,
}
