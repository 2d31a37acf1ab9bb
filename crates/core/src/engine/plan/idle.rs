//! Finds the settings that do nothing in a plan.

use super::monitor::Heard;
use super::notice::Notice;
use super::{Mode, Plan};
use crate::layout::{Layout, Speaker};
use crate::settings::*;

impl Plan {
    pub(super) fn notice_idle_settings(&mut self) {
        let (settings, source) = (&self.settings, self.source);
        let has_centre = source.contains(Speaker::C);
        let absent = |setting, speaker, layout: Layout| {
            (!layout.contains(speaker)).then_some(Notice::NoSuchSpeaker {
                setting,
                speaker,
                layout,
            })
        };
        // A plugin keeps its room's calibration while the room is off, and that is no mistake.
        let is_for_a_file = self.mode != Mode::Bus;
        let idle = settings.changed().find_map(|setting| match setting {
            Setting::Solo(speaker) => absent(setting, speaker, source),
            Setting::BassCheck => match self.room {
                None if self.monitor.virtual_speakers.is_some() => {
                    Some(Notice::NotForHeadphones { setting })
                }
                None => Some(Notice::NeedsRoom { setting }),
                Some(_) if settings.choice::<BassCheck>() == BassCheck::Unmanaged => None,
                Some(room) => absent(setting, Speaker::Lfe, room),
            },
            _ if !is_for_a_file => None,
            Setting::MuteChannel(speaker) => absent(setting, speaker, source),
            _ if setting.scope() == Scope::Room && self.monitor.virtual_speakers.is_some() => {
                Some(Notice::NotForHeadphones { setting })
            }
            Setting::Trim(speaker)
            | Setting::Delay(speaker)
            | Setting::Distance(speaker)
            | Setting::Invert(speaker) => self
                .room
                .map_or(Some(Notice::NeedsRoom { setting }), |room| absent(setting, speaker, room)),
            _ if setting.scope() == Scope::Room && self.room.is_none() => {
                Some(Notice::NeedsRoom { setting })
            }
            _ => None,
        });
        let silent_generator = match settings.choice() {
            SignalChannel::Speaker(speaker) if self.monitor.heard == Heard::Generator => absent(
                Setting::SignalChannel,
                speaker,
                self.monitor.virtual_speakers.unwrap_or(self.feeds),
            ),
            _ => None,
        };
        let notices = [
            (self.service() != settings.choice()).then_some(match settings.choice() {
                SideChain::Service => Notice::NoCentreToReplace { source },
                by => Notice::SideChainIsTaken { by },
            }),
            (settings.is_on(Setting::Dialogue) && !has_centre)
                .then_some(Notice::NoCentreToFavour { source }),
            (settings.choice::<Listen>() == Listen::Lost && !self.hears_no_lfe())
                .then_some(Notice::NothingIsLost),
            idle,
            silent_generator,
        ];
        self.notices.extend(notices.into_iter().flatten());
    }
}
