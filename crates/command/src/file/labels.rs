//! Finds the speaker in the name of a stem or a track: `Mix.L.wav`, `mix_lfe`, `Left Surround`.

use std::ops::Range;

use bs775_core::layout::Speaker::{self, *};

/// A speaker, or a name whose meaning depends on the names beside it.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Fixed(Speaker),
    /// `Ls`: the side one, unless another is called "side" and none "rear" (as in Nuendo's 7.1).
    Surround(Speaker, Speaker),
    Side(Speaker),
    /// `BL`: the rear one, unless it is the only surround (as in ffmpeg's 5.1).
    Back(Speaker, Speaker),
    /// `Lf`: left front, unless there is another left; then it is a short name for the LFE.
    Lf,
}

use Label::*;

/// Of a longer name, only the end is searched.
const LONGEST_NAME: usize = 255;

/// Names in lower case, without spaces or punctuation.
const LABELS: [(Label, &str); 24] = [
    (Fixed(L), "l left fl frontleft leftfront lt lo"),
    (Fixed(R), "r right fr frontright rightfront rt ro rf"),
    (Fixed(C), "c centre center ctr fc frontcentre frontcenter"),
    (Fixed(Lfe), "lfe lfe1 sub subwoofer sw lowfrequency"),
    (Lf, "lf"),
    (Surround(Ls, Lrs), "ls lsur lsurr leftsurround surroundleft"),
    (Surround(Rs, Rrs), "rs rsur rsurr rightsurround surroundright"),
    (Side(Ls), "lss sl sideleft leftside leftsidesurround leftsurroundside sidesurroundleft"),
    (Side(Rs), "rss sr sideright rightside rightsidesurround rightsurroundside sidesurroundright"),
    (Fixed(Lrs), "lrs lsr lbs sbl leftrearsurround leftsurroundrear rearsurroundleft"),
    (Fixed(Rrs), "rrs rsr rbs sbr rightrearsurround rightsurroundrear rearsurroundright"),
    (Back(Ls, Lrs), "bl lb rl lr backleft leftback rearleft leftrear"),
    (Back(Rs, Rrs), "br rb rr backright rightback rearright rightrear"),
    (Fixed(Cs), "cs s bc surround centresurround centersurround backcentre backcenter"),
    (Fixed(Lc), "lc flc leftcentre leftcenter"),
    (Fixed(Rc), "rc frc rightcentre rightcenter"),
    (Fixed(Lw), "lw wl leftwide wideleft"),
    (Fixed(Rw), "rw wr rightwide wideright"),
    (Fixed(Ltf), "ltf tfl lfh lefttopfront topfrontleft"),
    (Fixed(Rtf), "rtf tfr rfh righttopfront topfrontright"),
    (Fixed(Lts), "lts ltm tsl lefttopside topsideleft lefttopmiddle topmiddleleft"),
    (Fixed(Rts), "rts rtm tsr righttopside topsideright righttopmiddle topmiddleright"),
    (Fixed(Ltr), "ltr ltb tbl trl lrh lefttoprear lefttopback toprearleft topbackleft"),
    (Fixed(Rtr), "rtr rtb tbr trr rrh righttoprear righttopback toprearright topbackright"),
];

/// The speaker of each of `names`, which belong together.
pub(super) fn speakers(names: &[impl AsRef<str>]) -> Vec<Option<Speaker>> {
    let names: Vec<_> = names.iter().map(|name| words(name.as_ref())).collect();
    // What all names share is the title, whatever it looks like: "Left Behind.C", "Plan C_Ls".
    let shared = |word_at: fn(&[String], usize) -> Option<&String>| {
        let agree = |&index: &usize| {
            names.iter().all(|name| {
                name.len() > index + 1 && word_at(name, index) == word_at(&names[0], index)
            })
        };
        (0..names.first().map_or(0, Vec::len)).take_while(agree).count()
    };
    let prefix = shared(|name, index| name.get(index));
    let suffix = shared(|name, index| name.iter().nth_back(index));
    let label = |name: &Vec<String>| match name.get(prefix..name.len() - suffix) {
        None | Some([]) => last_label(name),
        Some(own) => last_label(own),
    };
    let labels: Vec<_> = names.iter().map(label).collect();

    let any = |test: fn(&Label) -> bool| labels.iter().flatten().any(test);
    let has_side = any(|label| matches!(label, Side(_)));
    let has_surround = any(|label| matches!(label, Surround(..)));
    let has_rear = any(|label| matches!(label, Back(..) | Fixed(Lrs | Rrs)));
    let has_left = any(|label| *label == Fixed(L));
    let speaker = |label| match label {
        Surround(_, rear) if has_side && !has_rear => rear,
        Back(_, rear) if has_side || has_surround => rear,
        Fixed(speaker) | Side(speaker) | Surround(speaker, _) | Back(speaker, _) => speaker,
        Lf if has_left => Lfe,
        Lf => L,
    };
    labels.iter().map(|label| label.map(speaker)).collect()
}

/// Splits at punctuation, where a capital follows a small letter or a digit, and around a script
/// that has no capitals.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in name.chars().skip(name.chars().count().saturating_sub(LONGEST_NAME)) {
        let is_caseless = |it: char| it.is_alphabetic() && !it.is_lowercase() && !it.is_uppercase();
        if is_caseless(previous) != is_caseless(character)
            || (character.is_uppercase() && (previous.is_lowercase() || previous.is_numeric()))
        {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphanumeric() { character } else { ' ' });
        previous = character;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn last_label(words: &[String]) -> Option<Label> {
    last_label_at(words).map(|(label, _)| label)
}

/// The longest label, of up to three words, that ends latest, and the words that make it.
fn last_label_at(words: &[String]) -> Option<(Label, Range<usize>)> {
    let ends = (1..=words.len()).rev();
    ends.flat_map(|end| (end.saturating_sub(3)..end).map(move |start| start..end)).find_map(|at| {
        // A change of case splits `LtF` as it does `MixL`.
        let spellings = [words[at.clone()].concat(), phrase(&words[at.clone()])];
        let is_spelt = |name: &str| spellings.iter().any(|spelling| spelling == name);
        let (label, _) = LABELS.iter().find(|(_, names)| names.split(' ').any(is_spelt))?;
        Some((*label, at))
    })
}

/// The words run together. Beside others, a short word is written out: `L Surr` is `leftsurround`.
fn phrase(words: &[String]) -> String {
    let written_out = words.iter().map(|word| match word.as_str() {
        word if words.len() == 1 => word,
        "l" => "left",
        "r" => "right",
        "sur" | "surr" => "surround",
        word => word,
    });
    written_out.collect()
}

/// What all names of a set of stems share: `name` without its speaker. `None` if it has none.
pub(super) fn title(name: &str) -> Option<String> {
    let mut words = words(name);
    words.drain(last_label_at(&words)?.1);
    Some(words.join(" "))
}

/// Whether the name ends in Lo, Ro, Lt or Rt, and so may be a stereo mix beside a surround set.
pub(super) fn is_downmix(name: &str) -> bool {
    let words = words(name);
    last_label_at(&words)
        .is_some_and(|(_, at)| matches!(&*words[at].concat(), "lo" | "ro" | "lt" | "rt"))
}
