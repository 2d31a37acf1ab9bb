//! Settles what the channels of the files are and which settings hold.

use std::path::{Path, PathBuf};

use bs775_core::engine::Plan;
use bs775_core::layout::{Layout, MAX_CHANNELS, NamedLayout, Order, Speaker};
use bs775_core::matrix::{Encoding, abtq_layout};
use bs775_core::monitor_set::{LoadedSet, Slot, sets_folder};
use bs775_core::settings::*;
use bs775_measure::report::Stream;

use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{Reader, Speakers, Wanted, channel_list, is_standard_stream};
use crate::flags::Flags;
use crate::{data_channel, stream_levels};

pub(crate) struct Opened {
    pub(crate) reader: Reader,
    /// What the programme's channels are called.
    pub(crate) layout: Layout,
    /// The defaults, then the file's data channel or its stream's levels, then what the user chose.
    pub(crate) settings: Settings,
    /// The programme's channels among the input's.
    pub(crate) channels: Vec<usize>,
    /// Those of a stereo mix that the input names beside them.
    pub(crate) stereo_mix: Option<[usize; 2]>,
    /// What its AC-3 or E-AC-3 signals.
    pub(crate) stream: Option<Stream>,
    /// How the layout and the levels were settled, unless that is plain.
    pub(crate) remarks: Vec<String>,
    /// Whether neither the user nor a render of ours vouches for the layout.
    pub(crate) may_hide_a_fold: bool,
    /// Whether only custom says which channel is the LFE.
    pub(crate) is_order_assumed: bool,
}

/// Unless the user or the input says which the programme's channels are, they are all but `spare`.
/// Where the layout changes, it is the one at `start_s`.
pub(crate) fn open_files(
    paths: &[PathBuf],
    wanted: Wanted<'_>,
    spare: &[usize],
    start_s: f64,
    flags: &Flags,
    diagnostics: &mut Diagnostics,
) -> Result<Opened> {
    let mut settings = Settings::default();
    let chosen = flags.resolve(diagnostics)?;
    chosen.apply_to(&mut settings);
    let (from, order) = (settings.choice(), settings.choice::<Order>());

    refuse_shared_pipe(paths.iter().map(PathBuf::as_path))?;
    let mut reader = match paths {
        [path] => Reader::open_at(path, start_s)?,
        _ => {
            let stems: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
            Reader::open_stems(&stems, stated_layout(from, stems.len()))?
        }
    };
    diagnostics.warn_of_each(reader.take_warnings());
    let (name, total) = (reader.name.clone(), reader.channels);
    let refuse = |reason: String| Error::new(format!("{name}: {reason}"));

    let rest: Vec<_> = (0..total).filter(|channel| !spare.contains(channel)).collect();
    let is_rest =
        (1..total).contains(&rest.len()) && !matches!(reader.speakers, Speakers::Several(_));
    let wanted = match wanted {
        Wanted::Main if is_rest => Wanted::Channels(&rest),
        wanted => wanted,
    };
    let listed = if let Wanted::Channels(list) = wanted { Some(list) } else { None };
    let stated = stated_layout(from, listed.map_or(total, <[_]>::len));
    let mut selection = reader.select(wanted, stated).map_err(refuse)?;
    let width = selection.channels.len();
    if width > MAX_CHANNELS {
        let limit = format!("the limit is {MAX_CHANNELS} for a programme");
        return Err(refuse(format!("it has {width} channels; {limit}, so choose with --channels")));
    }
    reader.choose(&selection.channels, &[])?;
    diagnostics.warn_of_each(reader.take_warnings());
    let metadata = &mut reader.metadata;
    let share = metadata.share.take().filter(|share| share.is_exactly(&selection.channels));
    if let Some(share) = share {
        if !matches!(selection.speakers, Speakers::Known(layout, _) if layout == share.data.layout)
        {
            selection.speakers = Speakers::Known(share.data.layout, None);
        }
        metadata.data_channel = Some(share.data);
    } else if !selection.channels.iter().copied().eq(0..total) {
        metadata.data_channel = None;
    }

    if paths.len() > 1 && order != Order::Auto && matches!(selection.speakers, Speakers::Known(..))
    {
        return Err(Error::new("--order does not apply to stems whose names tell their channels"));
    }
    // That other channels are left out is said even if the user names the layout.
    let is_said = stated.is_none() || (listed.is_none() && width < total);
    let is_assumed = matches!(selection.speakers, Speakers::Assumed(..)) && order == Order::Auto;
    let (layout, remark) = settle_layout(selection.speakers, width, stated).map_err(refuse)?;
    let reordered = if order == Order::Auto { "" } else { ", ahead of --order" };
    let remark = remark.filter(|_| is_said).map(|remark| remark + reordered);
    remark.iter().for_each(|remark| diagnostics.note(format!("{name}: {remark}")));
    let remark = remark
        .or(listed.map(|list| format!("channels {} of {total} are read", channel_list(list))));

    let signalled = reader.signalled(start_s);
    let levels = signalled.and_then(|it| stream_levels::obey(&it, &chosen, &mut settings));
    levels.iter().for_each(|remark| diagnostics.note(format!("{name}: {remark}")));
    let data = reader.metadata.data_channel.as_ref();
    if let Some(data) = data {
        data_channel::obey(data, &name, &chosen, &mut settings, diagnostics);
    }
    // The places of A B T Q1 Q2 are no order of speakers that `--from` could go by.
    let is_matrixed = data.is_some_and(|data| data.encoding == Encoding::Abtq);
    Ok(Opened {
        layout: if is_matrixed { layout.in_wav_order() } else { layout },
        settings: as_rendered(&settings, diagnostics),
        may_hide_a_fold: data.is_none() && stated.is_none() && width == total && paths.len() == 1,
        is_order_assumed: is_assumed && data.is_none() && layout.has_lfe(),
        channels: selection.channels,
        stereo_mix: selection.stereo_mix,
        stream: signalled.map(|it| it.stream),
        remarks: remark.into_iter().chain(levels).collect(),
        reader,
    })
}

/// The layout of so many `channels`, and any note on it. The error is the reason.
fn settle_layout(
    speakers: Speakers,
    channels: usize,
    stated: Option<Layout>,
) -> std::result::Result<(Layout, Option<String>), String> {
    match (speakers, stated) {
        (Speakers::Known(layout, remark), _) => Ok((layout, remark)),
        (Speakers::Assumed(layout, remark), _) => Ok((layout, Some(remark))),
        (_, Some(stated)) if stated.channels() == channels => Ok((stated, None)),
        // Any layout of this width will do for the plan to refuse.
        (_, Some(_)) => Ok((Layout::of(&Speaker::ALL[..channels]), None)),
        (speakers, None) => {
            let fitting = NamedLayout::all().filter(|named| named.layout().channels() == channels);
            let mut fitting: Vec<_> =
                fitting.map(|named| named.usual_name().to_lowercase()).collect();
            fitting.sort_by_key(|name| name.contains('/'));
            let remedy = match fitting.is_empty() {
                true => format!(
                    "no layout that --from takes has {channels} channels, so choose some with --channels"
                ),
                false => format!(
                    "name its layout with --from ({}), or choose with --channels",
                    fitting.join(", ")
                ),
            };
            let Speakers::Unknown(reason) = speakers else { return Err(remedy) };
            Err(format!("{reason}; {remedy}"))
        }
    }
}

/// A preset from the plugin can carry a `bounce` that the user has long forgotten.
pub(crate) fn as_bounced(settings: &Settings, diagnostics: &mut Diagnostics) -> Settings {
    let bounced = settings.for_bounce();
    let bounce = settings.bounce();
    let changed = Setting::all().filter(|&setting| bounced.get(setting) != settings.get(setting));
    let changed: Vec<_> = changed.map(Setting::id).collect();
    if bounce == Bounce::Source {
        diagnostics.note("bounce source passes the input on unchanged");
    } else if !changed.is_empty() {
        diagnostics.note(format!("bounce {} overrides {}", bounce.name(), changed.join(", ")));
    }
    bounced
}

/// As [`as_bounced`], except that the command plays through a monitor set that it is asked for.
pub(crate) fn as_rendered(settings: &Settings, diagnostics: &mut Diagnostics) -> Settings {
    match settings.bounce() {
        Bounce::Everything => *settings,
        _ => as_bounced(settings, diagnostics),
    }
}

/// The plan, with the monitor set that `--monitor` or `--monitor-file` names.
pub(crate) fn make_plan(
    layout: Layout,
    settings: &Settings,
    flags: &Flags,
    diagnostics: &mut Diagnostics,
) -> Result<Plan> {
    let path = match (&flags.monitor_file, Slot::of(settings.choice()), settings.bounce()) {
        (None, None, _) => return Ok(Plan::new(layout, None, settings)),
        (Some(path), _, Bounce::Everything) => path.clone(),
        (Some(_), _, bounce) => {
            diagnostics.note(format!("bounce {} overrides monitor-file", bounce.name()));
            return Ok(Plan::new(layout, None, settings));
        }
        (None, Some(slot), _) => slot.path(&sets_folder().ok_or_else(|| {
            Error::new("this system has no configuration folder; set FOLD775_CONFIG")
        })?),
    };
    let name = format!("monitor set {}", path.display());
    let loaded = LoadedSet::read(&path).map_err(|error| Error::new(format!("{name}: {error}")))?;
    diagnostics.warn_of_each(loaded.notes().iter().map(|note| format!("{name}: {note}")));
    let replaced: Vec<_> =
        settings.changed().filter(|it| it.scope() == Scope::Room).map(Setting::id).collect();
    if !replaced.is_empty() {
        diagnostics.warn(format!("{name} overrides {}", replaced.join(", ")));
    } else if flags.monitor_file.is_none() {
        diagnostics.note(format!("playing through {name}"));
    }
    Ok(Plan::for_file(layout, settings, Some(loaded.into())))
}

/// The layout, in WAV order, that `from` gives an input of this width.
pub(crate) fn stated_layout(from: InputFormat, channels: usize) -> Option<Layout> {
    match from {
        InputFormat::Auto => None,
        InputFormat::Abtq => Some(abtq_layout(channels > 5).in_wav_order()),
        InputFormat::Layout(named) => Some(named.layout()),
    }
}

/// Refuses the plan's conflicts, and warns of all else that it or the data channel has to say.
pub(crate) fn review(
    plan: &Plan,
    reader: Option<&Reader>,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    if let Some(conflict) = plan.notices().iter().find(|notice| notice.is_conflict()) {
        return Err(match reader {
            Some(reader) => Error::new(format!("{}: {conflict}", reader.name)),
            None => Error::new(conflict),
        });
    }
    diagnostics.warn_of_each(plan.notices());
    if let Some(reader) = reader
        && let Some(data) = &reader.metadata.data_channel
    {
        data_channel::warn_of_repeats(data, &reader.name, plan, diagnostics);
    }
    Ok(())
}

pub(crate) fn refuse_shared_pipe<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    match paths.into_iter().filter(|path| is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::new("standard input can carry only one of the inputs")),
    }
}
