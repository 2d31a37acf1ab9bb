//! The small devices that the monitoring can imitate. The figures are our own, and no product's.

use crate::settings::Device;

#[derive(Clone, Copy)]
pub(crate) struct DeviceFigures {
    /// Where it is 3 dB down. Below, it falls by 24 dB an octave, and above by 12.
    pub band_hz: (f64, f64),
    /// How much of the difference between L and R is left.
    pub width: f64,
    /// The RMS level of L and R together, in dB, above which it compresses.
    pub(crate) threshold_db: f64,
    pub ratio: f64,
}

impl DeviceFigures {
    pub fn of(device: Device) -> Option<DeviceFigures> {
        let (band_hz, width, threshold_db, ratio) = match device {
            Device::Off => return None,
            Device::Tv => ((120.0, 12_000.0), 0.5, -24.0, 2.0),
            Device::Soundbar => ((60.0, 16_000.0), 0.7, -20.0, 1.5),
            Device::Laptop => ((220.0, 14_000.0), 0.35, -26.0, 3.0),
            Device::Phone => ((450.0, 10_000.0), 0.0, -28.0, 4.0),
        };
        Some(DeviceFigures { band_hz, width, threshold_db, ratio })
    }
}
