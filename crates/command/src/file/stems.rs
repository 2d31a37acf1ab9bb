//! Makes sets and layouts of mono files, by their names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use bs775_core::layout::{Layout, NamedLayout, Speaker, SpeakerSet};

use super::labels;

/// The layout of the stems in the order given; `None` if no name tells a speaker and the user
/// has said which layout is `expected`, so that the order can tell.
pub(super) fn layout(paths: &[&Path], expected: Option<Layout>) -> Result<Option<Layout>, String> {
    let names: Vec<_> = paths.iter().map(|path| name(path)).collect();
    let labelled = labels::speakers(&names);
    if expected.is_some() && labelled.iter().all(Option::is_none) {
        return Ok(None);
    }

    let mut speakers: Vec<Speaker> = Vec::new();
    for (path, speaker) in paths.iter().map(|path| path.display()).zip(labelled) {
        let speaker = speaker.ok_or_else(|| {
            format!(
                "the name of {path} does not tell its channel; end each name in L, R, C, LFE, Ls, \
                 Rs and so on, or give unnamed stems in channel order with --from"
            )
        })?;
        if let Some(other) = speakers.iter().position(|&other| other == speaker) {
            return Err(format!("{speaker} is doubled: {} and {path}", paths[other].display()));
        }
        speakers.push(speaker);
    }
    let layout = Layout::new(&speakers).ok_or("there are too many")?;

    let Some(whole) = expected.or_else(|| smallest_usual_layout(layout.set())) else {
        return Err(format!("{layout:?} is no known layout"));
    };
    let list = |set: SpeakerSet| set.iter().map(Speaker::label).collect::<Vec<_>>().join(", ");
    let (missing, extra) = (whole.set().minus(layout.set()), layout.set().minus(whole.set()));
    let name = whole.usual_name();
    if !extra.is_empty() {
        return Err(format!("{name} has no {}", list(extra)));
    }
    if !missing.is_empty() {
        let remedy = match NamedLayout::of(&layout) {
            Some(named) => format!("; if that is meant, add --from {}", named.name()),
            None => String::new(),
        };
        return Err(format!("{} missing for {name}{remedy}", list(missing)));
    }
    Ok(Some(layout))
}

/// Layouts that have only a code, such as 2/2.1, are far more often 5.1 with a stem forgotten.
fn smallest_usual_layout(speakers: SpeakerSet) -> Option<Layout> {
    NamedLayout::all()
        .filter(|named| !named.usual_name().contains('/'))
        .map(NamedLayout::layout)
        .filter(|layout| speakers.minus(layout.set()).is_empty())
        .min_by_key(Layout::channels)
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// Left and right of a stereo mix, named Lo and Ro or Lt and Rt, among stems with an L and an R.
pub(super) fn stereo_mix(paths: &[&Path]) -> Option<[usize; 2]> {
    let names: Vec<_> = paths.iter().map(|path| name(path)).collect();
    let speakers = labels::speakers(&names);
    let find = |side| {
        let found: Vec<_> =
            (0..names.len()).filter(|&index| speakers[index] == Some(side)).collect();
        let (mixes, own): (Vec<usize>, Vec<usize>) =
            found.iter().partition(|&&it| labels::is_downmix(&names[it]));
        (mixes.len() == 1 && own.len() == 1).then(|| mixes[0])
    };
    Some([find(Speaker::L)?, find(Speaker::R)?])
}

/// Sorts files into programmes, in the order of their first paths. Mono files of one folder whose
/// names differ only in a speaker are a set of stems, and any other file stands alone.
pub(crate) fn group_stems(
    mut paths: Vec<PathBuf>,
    is_mono: impl Fn(&Path) -> bool,
) -> Vec<Vec<PathBuf>> {
    paths.sort();
    let mut sets: BTreeMap<_, Vec<PathBuf>> = BTreeMap::new();
    let mut programmes = Vec::new();
    for path in paths {
        match labels::title(&name(&path)).filter(|_| is_mono(&path)) {
            Some(title) => {
                let kind = path.extension().map(|extension| extension.to_ascii_lowercase());
                sets.entry((path.parent().map(Path::to_owned), title, kind))
                    .or_default()
                    .push(path);
            }
            None => programmes.push(vec![path]),
        }
    }
    programmes.extend(sets.into_values());
    programmes.sort();
    programmes
}
