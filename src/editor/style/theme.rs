//! The type scale, the spacing, and the style of the few stock widgets in use.

use std::sync::{Arc, LazyLock};

use damascene_fonts_roboto::{ROBOTO_MEDIUM, ROBOTO_REGULAR};
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke,
    TextStyle, Theme, vec2,
};

use super::colour;

/// Between panels, and between rows.
pub const GAP: f32 = 8.0;
/// The height of an ordinary control.
pub const ROW: f32 = 24.0;
pub const RADIUS: f32 = 4.0;

static MEDIUM: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("medium".into()));

/// The type scale. Roboto's digits are all of one width, so readings stand still.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// Only where sixteen channels must fit.
    Tiny,
    Small,
    Heading,
    Body,
    Strong,
    Large,
    Huge,
    /// To be read from two metres.
    Giant,
}

impl Type {
    pub fn font(self) -> FontId {
        let medium = |size| FontId::new(size, MEDIUM.clone());
        match self {
            Type::Tiny => FontId::proportional(9.0),
            Type::Small => FontId::proportional(11.0),
            Type::Heading => medium(11.0),
            Type::Body => FontId::proportional(13.0),
            Type::Strong => medium(13.0),
            Type::Large => medium(18.0),
            Type::Giant => medium(42.0),
            Type::Huge => medium(28.0),
        }
    }
}

/// Gives a new context the fonts and the style.
pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [("regular", ROBOTO_REGULAR), ("medium", ROBOTO_MEDIUM)] {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
    }
    fonts.families.insert(FontFamily::Proportional, vec!["regular".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["regular".into()]);
    fonts.families.insert(MEDIUM.clone(), vec!["medium".into()]);
    context.set_fonts(fonts);

    context.set_theme(Theme::Dark);
    // These keys belong to the host.
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
    context.style_mut_of(Theme::Dark, |style| {
        for text_style in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text_style, Type::Body.font());
        }
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.6;
        style.spacing.item_spacing = vec2(GAP, 4.0);
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 340.0;

        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(colour::TEXT);
        visuals.weak_text_color = Some(colour::FAINT);
        // Each blink would be a frame.
        visuals.text_cursor.blink = false;
        visuals.panel_fill = colour::WINDOW;
        visuals.window_fill = colour::PANEL;
        visuals.window_stroke = Stroke::new(1.0, colour::HOVER);
        visuals.extreme_bg_color = colour::WELL;
        visuals.selection.bg_fill = colour::wash(colour::WELL, colour::CHOSEN, 0.45);
        visuals.selection.stroke = Stroke::new(1.0, colour::CHOSEN);
        let widgets = &mut visuals.widgets;
        for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            (state.weak_bg_fill, state.corner_radius) = (colour::WELL, RADIUS.into());
            state.expansion = 0.0;
        }
        visuals.popup_shadow =
            Shadow { offset: [0, 6], blur: 18, spread: 0, color: Color32::from_black_alpha(170) };
    });
}
