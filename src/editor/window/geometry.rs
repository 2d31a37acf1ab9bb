//! How the editor's points become pixels: by the display's scale, times the user's zoom.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use bs775_core::sync::lock;
use egui::{Vec2, vec2};
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};

use crate::editor::preferences::{LARGEST, Preferences, SMALLEST};
use crate::shared::Shared;

/// Shared by the host's thread and the window's.
#[derive(Clone)]
pub struct Geometry {
    shared: Arc<Shared>,
    /// The scale that the host has set, or else the display's; zero if neither is known.
    given_scale: Arc<AtomicF64>,
    /// The scale that the open window reports.
    window_scale: Arc<AtomicF64>,
}

impl Geometry {
    pub(crate) fn new(shared: Arc<Shared>, scale: Option<f64>) -> Geometry {
        let given_scale = Arc::new(AtomicF64::new(scale.unwrap_or(0.0)));
        Geometry { shared, given_scale, window_scale: Arc::new(AtomicF64::new(1.0)) }
    }

    fn given_scale(&self) -> Option<f64> {
        Some(self.given_scale.load(Relaxed)).filter(|&scale| scale > 0.0)
    }

    fn scale(&self) -> f64 {
        self.given_scale().unwrap_or_else(|| self.window_scale.load(Relaxed))
    }

    /// Returns how many times larger that makes the editor.
    pub fn set_scale(&self, scale: f64) -> f64 {
        let before = self.scale();
        self.given_scale.store(scale, Relaxed);
        scale / before
    }

    pub(super) fn note_window_scale(&self, scale: f64) {
        self.window_scale.store(scale, Relaxed);
    }

    fn preferences(&self) -> Preferences {
        Preferences::parse(&lock(&self.shared.editor_state))
    }

    pub(super) fn zoom(&self) -> f32 {
        self.preferences().zoom
    }

    pub(super) fn pixels_per_point(&self, zoom: f32) -> f32 {
        self.scale() as f32 * zoom
    }

    /// Hosts count in pixels, but on macOS in the system's points.
    fn native_per_point(&self, zoom: f32) -> f32 {
        if cfg!(target_os = "macos") { zoom } else { self.pixels_per_point(zoom) }
    }

    pub fn saved_size(&self) -> NativeSize<u32> {
        let Preferences { size, zoom, .. } = self.preferences();
        native(size * self.native_per_point(zoom))
    }

    /// With no scale given, the window library applies the one that it finds.
    pub(super) fn opening_size(&self) -> Size {
        let Preferences { size, zoom, .. } = self.preferences();
        match self.given_scale() {
            Some(_) => self.saved_size().into(),
            None => LogicalSize::new(size.x * zoom, size.y * zoom).into(),
        }
    }

    pub fn save_size(&self, size: NativeSize<u32>) {
        let mut text = lock(&self.shared.editor_state);
        let saved = Preferences::parse(&text);
        let size = (vector(size) / self.native_per_point(saved.zoom)).round();
        if size != saved.size {
            *text = Preferences { size: size.clamp(SMALLEST, LARGEST), ..saved }.text();
        }
    }

    pub fn nearest_size(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        let factor = self.native_per_point(self.zoom());
        native(vector(size).clamp(SMALLEST * factor, LARGEST * factor))
    }
}

fn native(size: Vec2) -> NativeSize<u32> {
    NativeSize::new(size.x.round() as u32, size.y.round() as u32)
}

fn vector(size: NativeSize<u32>) -> Vec2 {
    vec2(size.width as f32, size.height as f32)
}
