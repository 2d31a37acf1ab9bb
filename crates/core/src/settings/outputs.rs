//! Which settings reach each output, so that listening never changes what is delivered.

use super::*;
use crate::layout::{Layout, NamedLayout};

impl Settings {
    /// Whether what is heard has an output of its own.
    #[doc(hidden)]
    #[inline]
    pub fn has_separate_monitors(&self) -> bool {
        self.choice::<MonitorOutput>() == MonitorOutput::Separate
    }

    /// What `bounce` comes to, beside `monitor-output`.
    #[doc(hidden)]
    pub fn bounce(&self) -> Bounce {
        match self.choice() {
            Bounce::Everything if self.has_separate_monitors() => Bounce::Programme,
            bounce => bounce,
        }
    }

    /// The settings that a host's offline render gets, as `bounce` asks. It does not allocate.
    ///
    /// A monitor set belongs to one machine, so with one chosen the render gets no monitoring.
    pub fn for_bounce(&self) -> Settings {
        let uses_set = self.choice::<MonitorChoice>() != MonitorChoice::Project;
        let mut settings = match self.bounce() {
            Bounce::Everything if !uses_set => *self,
            // For the source too, so that the export is measured with no solo or test signal.
            _ => self.with_defaults(Setting::is_monitoring),
        };
        if self.bounce() == Bounce::Source {
            settings.set(Setting::Bypass, 1.0);
        }
        settings
    }

    /// As [`for_bounce`](Self::for_bounce), on a plugin's buses. An output that is too narrow for
    /// the source gets the programme.
    #[doc(hidden)]
    pub fn for_export(mut self, input: Layout, output: Layout) -> Settings {
        if self.bounce() == Bounce::Source && !output.carries(input) {
            self.choose(Bounce::Programme);
        }
        self.for_bounce()
    }

    /// For the plugin's Stereo output, which is the finished Lo/Ro fold whatever else goes on.
    #[doc(hidden)]
    pub fn for_stereo_output(self) -> Settings {
        let mut settings = self.with_defaults(Setting::is_monitoring);
        settings.set(Setting::Bypass, 0.0);
        settings.choose(OutputFormat::Layout(NamedLayout::STEREO));
        settings
    }

    /// For the plugin's Monitors output. It is silent while the main output carries what is heard,
    /// and a bypass, which is meant for the mix, leaves it alone.
    #[doc(hidden)]
    pub fn for_monitors_output(self) -> Settings {
        let mut settings = self;
        settings.choose(Bounce::Everything);
        settings.choose(MonitorOutput::Main);
        settings.set(Setting::Bypass, 0.0);
        if !self.has_separate_monitors() {
            settings.set(Setting::Mute, 1.0);
        }
        settings
    }
}
