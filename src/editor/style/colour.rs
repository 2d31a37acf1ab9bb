//! The palette. Each hue has one meaning, and a word or a shape always says the same.

use egui::Color32;

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

pub const WINDOW: Color32 = hex(0x0f1216);
pub const PANEL: Color32 = hex(0x191d23);
/// Behind meters, plots and values.
pub const WELL: Color32 = hex(0x0c0e12);
pub const CONTROL: Color32 = hex(0x282e37);
pub const HOVER: Color32 = hex(0x353d48);
pub const LINE: Color32 = hex(0x323a45);
pub const GRID: Color32 = hex(0x1f252d);

pub const TEXT: Color32 = hex(0xeaeef3);
pub const LABEL: Color32 = hex(0xa6b0bc);
pub const FAINT: Color32 = hex(0x7a8592);

/// What is chosen, and the fold that results.
pub const CHOSEN: Color32 = hex(0x58b9f2);
/// Signal at an ordinary level.
pub const SIGNAL: Color32 = hex(0x4fd1a0);
/// The LFE and the subwoofer.
pub const BASS: Color32 = hex(0xb69cff);
/// The mono fold.
pub const MONO: Color32 = hex(0xf08fc0);
/// What is heard is not the plain programme, or something needs a look.
pub const CAUTION: Color32 = hex(0xf3b94d);
/// Overload, silence by mute, and errors.
pub const ALERT: Color32 = hex(0xff6a5f);

/// How much is left of a control that does nothing in the present state.
pub const IDLE_OPACITY: f32 = 0.42;

/// `colour` thinned to `share` over `ground`.
pub fn wash(ground: Color32, colour: Color32, share: f32) -> Color32 {
    ground.lerp_to_gamma(colour, share)
}
