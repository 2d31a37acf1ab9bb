//! Finds the speaker in the name of a stem or a track: `Mix.L.wav`, `mix_lfe`, `Left Surround`.

use crate::layout::Speaker::{self, *};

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

/// Names in lower case, without spaces or punctuation.
const LABELS: [(Label, &str); 24] = [
    (Fixed(L), "l left fl frontleft leftfront lt"),
    (Fixed(R), "r right fr frontright rightfront rt rf"),
    (Fixed(C), "c centre center ctr fc frontcentre frontcenter"),
    (Fixed(Lfe), "lfe lfe1 sub subwoofer sw lowfrequency"),
    (Lf, "lf"),
    (Surround(Ls, Lrs), "ls lsur leftsurround surroundleft leftsur"),
    (Surround(Rs, Rrs), "rs rsur rightsurround surroundright rightsur"),
    (Side(Ls), "lss sl sideleft leftside leftsidesurround leftsurroundside sidesurroundleft"),
    (Side(Rs), "rss sr sideright rightside rightsidesurround rightsurroundside sidesurroundright"),
    (Fixed(Lrs), "lrs lsr lbs sbl leftrearsurround leftsurroundrear rearsurroundleft"),
    (Fixed(Rrs), "rrs rsr rbs sbr rightrearsurround rightsurroundrear rearsurroundright"),
    (Back(Ls, Lrs), "bl lb rl backleft leftback rearleft leftrear"),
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

/// Splits at punctuation and where a capital follows a small letter or a digit.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in name.chars() {
        if character.is_uppercase() && (previous.is_lowercase() || previous.is_numeric()) {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphanumeric() { character } else { ' ' });
        previous = character;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The longest label, of up to three words, that ends latest.
fn last_label(words: &[String]) -> Option<Label> {
    let mut phrases = (1..=words.len())
        .rev()
        .flat_map(|end| (end.saturating_sub(3)..end).map(move |start| words[start..end].concat()));
    phrases.find_map(|phrase| {
        let row = LABELS.iter().find(|(_, names)| names.split(' ').any(|name| name == phrase));
        row.map(|&(label, _)| label)
    })
}
