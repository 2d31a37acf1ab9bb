use super::*;

/// Three 24-bit samples, which make a chunk of odd size.
const DATA: [u8; 9] = [0, 0, 0x40, 0, 0, 0xC0, 0, 0, 0x20];

fn whole() -> Result<(Vec<Vec<f64>>, String), String> {
    Ok((vec![vec![0.5, -0.5, 0.25]], String::new()))
}

fn mono() -> Vec<u8> {
    riff(&[(b"fmt ", &plain_format(1, 1, 24)), (b"data", &DATA)])
}

fn patched(mut file: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    file[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    file
}

#[test]
fn chunks_may_stand_in_any_order_but_a_pipe_needs_the_format_first() {
    let format = plain_format(1, 1, 24);
    let file = riff(&[(b"odd ", b"x"), (b"data", &DATA), (b"LIST", b"INFO"), (b"fmt ", &format)]);
    assert_eq!(read(&file, true), whole());
    assert_has(&read(&file, false).unwrap_err(), "pipe");
}

#[test]
fn the_padding_of_an_odd_chunk_may_be_missing() {
    let mut file = riff(&[(b"odd ", b"x"), (b"fmt ", &plain_format(1, 1, 24)), (b"data", &DATA)]);
    file.remove(21);
    file.pop();
    assert_eq!(read(&file, true), whole());
    assert_eq!(read(&file, false), whole());
}

#[test]
fn tags_and_filler_around_the_file_are_not_audio() {
    let id3v2 = b"ID3\x03\0\0\0\0\0\x02ab";
    for tail in [&id3v2[..], b"TAGA title and an artist", b"APETAGEX\xD0\x07\0\0", &[0; 500]] {
        let file = [id3v2, &mono()[..], tail].concat();
        assert_eq!(read(&file, true), whole());
        assert_eq!(read(&file, false), whole());
    }
}

#[test]
fn a_header_left_behind_by_a_recording_is_reported() {
    let (_, warnings) = read(&[mono(), vec![0x80; 3000]].concat(), true).unwrap();
    assert_has(&warnings, "3000 bytes at its end");
}

#[test]
fn an_unknown_length_runs_to_the_end() {
    for size in [0, u32::MAX, 0x7FFF_FFFF, 0x7FFF_EFFF, 0x8000_0000] {
        let file = patched(mono(), 40, size);
        assert_eq!(read(&file, false), whole(), "{size:#x}");
        let (planes, warnings) = read(&file, true).unwrap();
        assert_eq!(planes, whole().unwrap().0);
        assert_has(&warnings, "gives no length");
        assert_has(&read(&file[..file.len() - 2], false).unwrap_err(), "middle of frame 3");
    }
}

#[test]
fn an_empty_data_chunk_before_other_chunks_is_empty() {
    let file = riff(&[(b"fmt ", &plain_format(1, 1, 16)), (b"data", b""), (b"LIST", b"INFO")]);
    assert_eq!(read(&file, true), Ok((vec![vec![]], String::new())));
}

#[test]
fn a_file_cut_anywhere_is_never_passed_as_whole() {
    let format = plain_format(1, 1, 24);
    let file = riff(&[(b"fmt ", &format), (b"data", &DATA), (b"cue ", &[0; 28])]);
    for length in 4..44 + DATA.len() {
        assert_has(&read(&file[..length], true).unwrap_err(), "cut off");
        assert_has(&read(&file[..length], false).unwrap_err(), "cut off");
    }
    for length in 44 + DATA.len()..file.len() {
        assert_has(&read(&file[..length], true).unwrap().1, "cut off after its audio");
    }
}

#[test]
fn valid_bits_stand_at_the_top_of_their_container() {
    let data = [0, 0, 0, 0x40, 0, 0, 0, 0xC0, 0, 0, 0, 0x20];
    let file = riff(&[(b"fmt ", &extensible_format(1, 32, 24, 4)), (b"data", &data)]);
    assert_eq!(read(&file, true), whole());
    let file = riff(&[(b"fmt ", &plain_format(1, 1, 20)), (b"data", &DATA)]);
    assert_eq!(read(&file, true), whole());
}

#[test]
fn rf64_and_bw64_take_their_size_from_ds64() {
    let ds64 = [[82, 9, 3].map(u64::to_le_bytes).as_flattened(), &[0; 4]].concat();
    let file = riff(&[(b"ds64", &ds64), (b"fmt ", &plain_format(1, 1, 24)), (b"data", &DATA)]);
    for id in [b"RF64", b"BW64"] {
        let mut file = patched(patched(file.clone(), 4, u32::MAX), 76, u32::MAX);
        file[..4].copy_from_slice(id);
        assert_eq!(read(&file, true), whole());
        assert_has(&read(&patched(file, 32, 3), true).unwrap_err(), "of the 4294967299 frames");
    }
}

#[test]
fn the_length_of_a_huge_plain_wav_file_is_found() {
    let frames = |size: u32, audio_bytes: u64| {
        let header = patched(riff(&[(b"fmt ", &plain_format(1, 1, 16)), (b"data", b"")]), 40, size);
        let stream = stream::Stream::new(std::io::Cursor::new(header), Some(44 + audio_bytes));
        let mut reader =
            Reader::of_audio(super::super::open::open(stream).unwrap(), "test".into(), None);
        (reader.frames().unwrap(), reader.take_warnings().len())
    };
    assert_eq!(frames(1000, (1 << 32) + 1000), ((1 << 31) + 500, 1), "a size that wrapped round");
    assert_eq!(frames(u32::MAX, 6 << 30), (3 << 30, 1), "a size that stuck");
    assert_eq!(frames(1 << 31, 1 << 31), (1 << 30, 0), "a true size that looks like a placeholder");
}

#[test]
fn the_header_turns_into_rf64_in_place_past_4_gib() {
    let format = SampleFormat::S16;
    let header = Header { sample_rate: 48_000, channels: 2, mask: 3, format, metadata: vec![] };
    // The 104 bytes of header count, except for the first eight.
    let most = (u64::from(u32::MAX) - 96) / 4;
    let [unknown, riff, rf64] = [None, Some(most), Some(most + 1)].map(|f| header.to_bytes(f));
    assert_eq!([unknown.len(), riff.len(), rf64.len()], [104; 3]);
    assert_eq!(&riff[..16], b"RIFF\xFC\xFF\xFF\xFFWAVEJUNK");
    assert_eq!(&rf64[..20], b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0");
    let sizes = [1 << 32, 4 * (most + 1), most + 1].map(u64::to_le_bytes);
    assert_eq!(&rf64[20..44], sizes.as_flattened());
    assert_eq!(&rf64[96..], b"data\xFF\xFF\xFF\xFF");
}

#[test]
fn limits_and_other_codings_are_named() {
    let with_format = |format: Vec<u8>| riff(&[(b"fmt ", &format), (b"data", b"")]);
    for (file, message) in [
        (with_format(plain_format(1, 65, 16)), "65 channels; the limit is 64"),
        (with_format(plain_format(1, 0, 16)), "no channels"),
        (with_format(plain_format(1, 1, 0)), "0-bit"),
        (with_format(plain_format(3, 1, 16)), "16-bit"),
        (with_format(plain_format(0x55, 2, 16)), "format tag 0x0055 is not supported"),
        (patched(mono(), 24, 7999), "the limits are 8 and 384 kHz"),
        (patched(mono(), 24, 384_001), "the limits are 8 and 384 kHz"),
        (patched(mono(), 16, 0xFFFF_FFF0), "limit of 256 MiB"),
        (patched(file_with(1, 4, b"iXML", b""), 64, 256 << 20), "limit of 256 MiB"),
        (patched(file_with(1, 4, b"iXML", b""), 64, 255 << 20), "cut off in its \"iXML\""),
        (b"OggS and more".into(), "not a WAVE, AIFF or FLAC file"),
        (b"RIFF\0\0\0\0AVI ".into(), "not a WAVE file"),
        (Vec::new(), "empty"),
    ] {
        assert_has(&read(&file, true).unwrap_err(), message);
        assert_has(&read(&file, false).unwrap_err(), message);
    }
}

#[test]
fn the_layout_comes_from_the_mask_or_is_assumed_aloud_or_is_unknown() {
    for (channels, mask, expected) in [
        (1, 0, "C"),
        (1, 1, "C"),
        (2, 0, "L R"),
        (6, 0x3F, "L R C LFE Ls Rs"),
        (6, 0x60F, "L R C LFE Ls Rs"),
        (7, 0x70F, "L R C LFE Cs Ls Rs"),
        (6, 0, "L R C LFE Ls Rs, noted"),
        (6, 0x3, "L R C LFE Ls Rs, noted"),
        (2, 0x3F, "L R, noted"),
        (8, 0, "L R C LFE Lrs Rrs Ls Rs, noted"),
        (10, 0x63F, "L R C LFE Lrs Rrs Ls Rs Lts Rts, noted"),
    ] {
        assert_eq!(speakers(&file_with(channels, mask, b"JUNK", b"")), expected, "{mask:#x}");
    }
    for (channels, mask) in [(3, 0), (4, 0), (4, 3), (7, 0), (10, 0), (16, 0), (6, 0x107)] {
        assert_has(&speakers(&file_with(channels, mask, b"JUNK", b"")), "ambiguous");
    }
    assert_has(&speakers(&file_with(3, 0x803, b"JUNK", b"")), "not all of which can be folded");
}

#[test]
fn adm_channels_are_read_and_objects_refused() {
    let adm = |formats: &[&str]| {
        let mut chna = vec![formats.len() as u8, 0, formats.len() as u8, 0];
        for (format, track) in formats.iter().zip(1..) {
            chna.extend([track, 0]);
            chna.extend(format!("ATU_0000000{track}AT_{format}_01AP_00010003\0").bytes());
        }
        file_with(formats.len() as u16, 0, b"chna", &chna)
    };
    assert_eq!(speakers(&adm(&["00010003", "00010001", "00010002"])), "C L R, noted");
    let refusal = read(&adm(&["00010001", "00031001"]), true).unwrap_err();
    assert_has(&refusal, "needs an ADM renderer");
}
