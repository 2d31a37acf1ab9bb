//! The man page: every subcommand, and the settings that they share once.

use std::io;

use clap::{Args, Command};
use clap_mangen::Man;

use crate::flags::Flags;
use crate::help::per_speaker_help;

pub(crate) const EXIT_STATUS: &str = "0 done, 1 check did not pass, 2 refused, 130 interrupted";

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

pub(crate) fn page(command: Command) -> String {
    let mut command = command.disable_help_subcommand(true);
    let top = Man::new(command.clone());
    let mut page = render(&top, Man::render_title);
    for section in [Man::render_name_section, Man::render_synopsis_section] {
        page += &without_preamble(&render(&top, section));
    }
    page += &without_preamble(&render(&top, Man::render_options_section));

    page += ".SH COMMANDS\n";
    for subcommand in command.get_subcommands_mut() {
        let name = format!("fold775 {}", subcommand.get_name());
        let has_settings = subcommand.get_arguments().any(|arg| arg.get_help_heading().is_some());
        let own_flags =
            subcommand.clone().bin_name(&name).disable_help_flag(true).mut_args(|arg| {
                let is_setting = arg.get_help_heading().is_some() || arg.is_hide_set();
                arg.hide(is_setting)
            });
        let man = Man::new(own_flags);
        page += &format!(".SS \"{name}\"\n");
        let sections: [Section; 3] = [
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ];
        for section in sections {
            let text = without_preamble(&render(&man, section));
            page += &format!("{}.PP\n", text.split_once('\n').unwrap_or_default().1);
        }
        page += if has_settings { "It takes all of the SETTINGS below.\n" } else { "" };
    }

    let settings = Flags::augment_args(Command::new("settings").disable_help_flag(true))
        .mut_args(|arg| {
            let is_shown = arg.get_help_heading().is_some();
            arg.hide(!is_shown)
        })
        .after_long_help(per_speaker_help());
    let man = Man::new(settings);
    page += ".SH SETTINGS\nEach is also a key in a preset and a parameter of the plugin.\n";
    page += &without_preamble(&render(&man, Man::render_options_section)).replace(".SH ", ".SS ");
    let speakers = without_preamble(&render(&man, Man::render_extra_section));
    page += &speakers.replace(".SH EXTRA", ".SS \"SPEAKERS AND LAYOUTS\"");
    page + &format!(".SH \"EXIT STATUS\"\n{EXIT_STATUS}.\n")
}

fn render(man: &Man, section: Section) -> String {
    let mut text = Vec::new();
    section(man, &mut text).expect("writing to memory");
    String::from_utf8_lossy(&text).into()
}

/// Each section comes with the definitions that only the page's start needs.
fn without_preamble(section: &str) -> String {
    section.find(".SH").map_or("", |start| &section[start..]).into()
}
