//! Core Audio's `AudioChannelLayout`, which AIFF and CAF files carry.

use super::chunks::Endian::Big;
use super::speakers::Speakers;

/// The layout is a tag, a bitmap with WAV's bits, or a label for each channel.
pub(super) fn speakers(chan: &[u8], channels: usize) -> Speakers {
    const DISCRETE_IN_ORDER: u64 = 147;
    let names: Vec<_> = match Big.number(chan, 0, 2) {
        _ if chan.is_empty() => return Speakers::of_mask(channels, 0),
        1 => return Speakers::of_mask(channels, Big.number(chan, 4, 4) as u32),
        DISCRETE_IN_ORDER => return Speakers::of_mask(channels, 0),
        107 | 190 | 191 => return Speakers::ambisonic(),
        0 => (0..channels).map(|index| labelled(Big.number(chan, 12 + 20 * index, 4))).collect(),
        tag => tagged(tag).split_whitespace().collect(),
    };
    match Speakers::of_labels(&names).filter(|_| names.len() == channels) {
        Some(speakers) => speakers,
        None if channels <= 2 => Speakers::of_mask(channels, 0),
        None => {
            Speakers::Unknown("its \"CHAN\" chunk gives a layout that is not known here".into())
        }
    }
}

/// `kAudioChannelLayoutTag_*`, without the number of channels in its low half.
fn tagged(tag: u64) -> &'static str {
    match tag {
        108 | 132 => "L R Ls Rs",
        113 => "L R C",
        114 => "C L R",
        115 => "L R C Cs",
        116 => "C L R Cs",
        117 => "L R C Ls Rs",
        109 | 118 => "L R Ls Rs C",
        119 => "L C R Ls Rs",
        120 => "C L R Ls Rs",
        121 => "L R C LFE Ls Rs",
        122 => "L R Ls Rs C LFE",
        123 => "L C R Ls Rs LFE",
        124 => "C L R Ls Rs LFE",
        125 => "L R C LFE Ls Rs Cs",
        126 => "L R C LFE Ls Rs Lc Rc",
        127 => "C Lc Rc L R Ls Rs LFE",
        128 => "L R C LFE Ls Rs Lrs Rrs",
        129 => "L R Ls Rs C LFE Lc Rc",
        130 => "L R C LFE Ls Rs Lt Rt",
        131 => "L R Cs",
        133 => "L R LFE",
        134 => "L R LFE Cs",
        135 => "L R LFE Ls Rs",
        136 => "L R C LFE",
        137 => "L R C LFE Cs",
        138 => "L R Ls Rs LFE",
        139 => "L R Ls Rs C Cs",
        140 => "L R Ls Rs C Lrs Rrs",
        141 => "C L R Ls Rs Cs",
        142 => "C L R Ls Rs Cs LFE",
        143 => "C L R Ls Rs Lrs Rrs",
        148 => "L R Ls Rs C Lc Rc",
        149 => "C LFE",
        150 => "L C R",
        151 => "L C R Cs",
        152 => "L C R LFE",
        153 => "L R Cs LFE",
        154 => "L C R Cs LFE",
        192 => "L R C LFE Ls Rs Lrs Rrs Ltf Rtf Ltr Rtr",
        194 => "L R C LFE Ls Rs Lts Rts",
        195 => "L R C LFE Ls Rs Ltf Rtf Ltr Rtr",
        196 => "L R C LFE Ls Rs Lrs Rrs Lts Rts",
        _ => "",
    }
}

/// `kAudioChannelLabel_*`.
fn labelled(label: u64) -> &'static str {
    match label {
        1..=11 => {
            ["L", "R", "C", "LFE", "Ls", "Rs", "Lc", "Rc", "Cs", "Lss", "Rss"][label as usize - 1]
        }
        13 => "Ltf",
        15 => "Rtf",
        16 | 52 => "Ltr",
        18 | 54 => "Rtr",
        33..=36 => ["Lrs", "Rrs", "Lw", "Rw"][label as usize - 33],
        38 => "Lt",
        39 => "Rt",
        49 => "Lts",
        51 => "Rts",
        _ => "",
    }
}
