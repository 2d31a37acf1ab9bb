//! How the editor's points become pixels: by the display's scale, times the user's zoom, as far as
//! the screen allows.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use bs775_core::sync::lock;
use egui::{Vec2, vec2};
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};

use crate::editor::preferences::{COMPACT, Preferences};
use crate::shared::Shared;

/// What a host's title bar and toolbar take from the screen.
const HOST_FRAME: Vec2 = vec2(8.0, 72.0);

/// Shared by the host's thread and the window's.
#[derive(Clone)]
pub struct Geometry {
    shared: Arc<Shared>,
    /// The scale that the host has set, or else the display's; zero if neither is known.
    given_scale: Arc<AtomicF64>,
    /// The scale that the open window reports.
    window_scale: Arc<AtomicF64>,
    /// The largest window that the screen holds, as hosts count.
    room: Vec2,
}

impl Geometry {
    pub(crate) fn new(shared: Arc<Shared>, scale: Option<f64>, screen: Option<Vec2>) -> Geometry {
        let given_scale = Arc::new(AtomicF64::new(scale.unwrap_or(0.0)));
        let room = screen.map_or(Vec2::INFINITY, |screen| (screen - HOST_FRAME).max(COMPACT));
        Geometry { shared, given_scale, window_scale: Arc::new(AtomicF64::new(1.0)), room }
    }

    fn given_scale(&self) -> Option<f64> {
        Some(self.given_scale.load(Relaxed)).filter(|&scale| scale > 0.0)
    }

    fn scale(&self) -> f64 {
        self.given_scale().unwrap_or_else(|| self.window_scale.load(Relaxed))
    }

    /// Returns how many times larger that makes the editor.
    pub fn set_scale(&self, scale: f64) -> f64 {
        let before = self.shape().pixels_per_point;
        self.given_scale.store(scale, Relaxed);
        f64::from(self.shape().pixels_per_point / before)
    }

    pub(super) fn note_window_scale(&self, scale: f64) {
        self.window_scale.store(scale, Relaxed);
    }

    fn preferences(&self) -> Preferences {
        Preferences::parse(&lock(&self.shared.editor_state))
    }

    pub(super) fn shape(&self) -> Shape {
        let preferences = self.preferences();
        let (scale, (smallest, largest)) = (self.scale() as f32, preferences.limits());
        // Hosts count in pixels, but on macOS in the system's points.
        let native_scale = if cfg!(target_os = "macos") { 1.0 } else { scale };
        let zoom = preferences.zoom.min((self.room / smallest).min_elem() / native_scale);
        let native_per_point = native_scale * zoom;
        Shape {
            zoom,
            pixels_per_point: scale * zoom,
            native_per_point,
            size: preferences.size.min(self.room / native_per_point).clamp(smallest, largest),
            smallest,
            largest,
        }
    }

    pub fn saved_size(&self) -> NativeSize<u32> {
        let shape = self.shape();
        native(shape.size * shape.native_per_point)
    }

    /// With no scale given, the window library applies the one that it finds.
    pub(super) fn opening_size(&self) -> Size {
        let Shape { size, zoom, .. } = self.shape();
        match self.given_scale() {
            Some(_) => self.saved_size().into(),
            None => LogicalSize::new(size.x * zoom, size.y * zoom).into(),
        }
    }

    pub fn save_size(&self, size: NativeSize<u32>) {
        let Shape { native_per_point, smallest, largest, .. } = self.shape();
        let size = (vector(size) / native_per_point).round().clamp(smallest, largest);
        let mut text = lock(&self.shared.editor_state);
        let saved = Preferences::parse(&text);
        if size != saved.size && !saved.is_compact {
            *text = Preferences { size, ..saved }.text();
        }
    }

    pub fn nearest_size(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        let Shape { native_per_point: factor, smallest, largest, .. } = self.shape();
        native(vector(size).clamp(smallest * factor, largest * factor))
    }
}

/// The window that the preferences ask for. Its sizes are in points.
pub(super) struct Shape {
    pub zoom: f32,
    pub pixels_per_point: f32,
    native_per_point: f32,
    pub size: Vec2,
    pub smallest: Vec2,
    largest: Vec2,
}

fn native(size: Vec2) -> NativeSize<u32> {
    NativeSize::new(size.x.round() as u32, size.y.round() as u32)
}

fn vector(size: NativeSize<u32>) -> Vec2 {
    vec2(size.width as f32, size.height as f32)
}
