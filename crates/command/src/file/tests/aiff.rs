use super::*;

/// One frame at 44.1 kHz, with the samples first and the format last.
fn aiff(channels: u8, compression: &[u8], sample: &[u8], other: (&[u8; 4], &[u8])) -> Vec<u8> {
    let rate = [0x40, 0x0E, 0xAC, 0x44, 0, 0, 0, 0, 0, 0];
    let common = [&[0, channels, 0, 0, 0, 1, 0, 8 * sample.len() as u8], &rate[..], compression];
    let sound = [&[0; 8], &sample.repeat(channels.into())[..]].concat();
    let mut body = Vec::from(if compression.is_empty() { b"AIFF" } else { b"AIFC" });
    for (id, bytes) in [(b"SSND", &sound[..]), other, (b"COMM", &common.concat())] {
        let padding = vec![0; bytes.len() % 2];
        body.extend([id, &(bytes.len() as u32).to_be_bytes(), bytes, &padding].concat());
    }
    [b"FORM", &(body.len() as u32).to_be_bytes(), &body[..]].concat()
}

pub(super) fn example() -> Vec<u8> {
    aiff(2, b"NONE", &[0xC0, 0], (b"MARK", b"\0\x01\0\x07\0\0\x01\x02\x03Act"))
}

#[test]
fn every_uncompressed_coding_is_read() {
    for (compression, sample) in [
        (&b""[..], &[0xC0][..]),
        (b"", &[0xC0, 0, 0]),
        (b"raw ", &[0x40]),
        (b"sowt", &[0, 0, 0xC0]),
        (b"in32", &[0xC0, 0, 0, 0]),
        (b"fl32", &(-0.5_f32).to_be_bytes()),
        (b"FL64", &(-0.5_f64).to_be_bytes()),
    ] {
        let file = aiff(1, compression, sample, (b"NAME", b"odd"));
        assert_eq!(read(&file, true), Ok((vec![vec![-0.5]], String::new())));
        assert_eq!(open(&file, true).unwrap().sample_rate(), 44_100);
    }
    assert_has(&read(&aiff(1, b"ima4", &[0], (b"NAME", b"")), true).unwrap_err(), "ima4");
}

#[test]
fn the_chan_chunk_gives_the_order() {
    let with_chan = |channels, chan: &[u8]| speakers(&aiff(channels, b"", &[0], (b"CHAN", chan)));
    assert_eq!(with_chan(6, &[0, 123, 0, 6]), "L C R Ls Rs LFE");
    assert_eq!(with_chan(4, &[0, 1, 0, 0, 0, 0, 1, 7]), "L R C Cs");
    assert_has(&with_chan(4, &[0, 107, 0, 4]), "ambisonic");
    assert_has(&with_chan(6, &[0, 110, 0, 6]), "not known");
}

#[test]
fn markers_become_cue_points() {
    let chunks = metadata::rendered(&example());
    let has = |part: &[u8]| chunks.windows(part.len()).any(|window| window == part);
    assert!(has(b"cue \x1C\0\0\0\x01\0\0\0\x07\0\0\0\x02\x01\0\0data\0\0\0\0\0\0\0\0\x02\x01\0\0"));
    assert!(has(b"adtllabl\x08\0\0\0\x07\0\0\0Act\0"));
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let file = example();
    for length in 4..file.len() {
        assert_has(&read(&file[..length], true).unwrap_err(), "cut off");
    }
}
