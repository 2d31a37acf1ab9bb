//! The `chna` chunk (ITU-R BS.2088), which says what each track of an ADM file is.

use crate::file::chunks::Endian::Little;
use crate::file::error::Problem;

const ENTRY_BYTES: usize = 40;

/// A label for each track, empty for one that is no loudspeaker channel that we know. A chunk that
/// lists more tracks than the file has belongs to some other file, and gives none.
pub(super) fn labels(chna: &[u8], channels: usize) -> Result<Vec<&'static str>, Problem> {
    if chna.is_empty() || Little.number(chna, 0, 2) > channels as u64 {
        return Ok(Vec::new());
    }
    let mut speakers = vec![""; channels];
    for entry in chna.get(4..).unwrap_or_default().chunks_exact(ENTRY_BYTES) {
        let track = (Little.number(entry, 0, 2) as usize).checked_sub(1);
        let Some(speaker) = track.and_then(|track| speakers.get_mut(track)) else { continue };
        // The track's format, "AT_yyyyxxxx_zz": y is its type and x its number (BS.2076).
        match &entry[17..21] {
            b"0001" => *speaker = common_speaker(&entry[21..25].to_ascii_lowercase()),
            b"0002" => return Err(Problem::Adm("matrixed tracks")),
            b"0003" => return Err(Problem::Adm("objects")),
            b"0004" => return Err(Problem::Adm("ambisonics")),
            _ => {}
        }
    }
    Ok(speakers)
}

/// The common definitions of ITU-R BS.2094.
fn common_speaker(number: &[u8]) -> &'static str {
    match number {
        b"0001" => "L",
        b"0002" => "R",
        b"0003" => "C",
        b"0004" | b"0020" => "LFE",
        b"0005" | b"000a" => "Ls",
        b"0006" | b"000b" => "Rs",
        b"0009" => "Cs",
        b"000d" | b"0022" => "Ltf",
        b"000f" | b"0023" => "Rtf",
        b"0010" | b"001e" => "Ltr",
        b"0012" | b"001f" => "Rtr",
        b"0013" => "Lts",
        b"0014" => "Rts",
        b"0018" => "Lw",
        b"0019" => "Rw",
        b"001c" => "Lrs",
        b"001d" => "Rrs",
        _ => "",
    }
}
