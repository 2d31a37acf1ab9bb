//! Files that a recorder or a pipe has left unfinished or odd. No audio goes without a word.

use crate::ffmpeg::UNTOUCHED;
use crate::support::*;
use crate::wav::*;

fn source() -> Wav {
    Wav::parse(&Wav::noise(FIVE_ONE, 12_000).stored_as(Format::Int(16)).to_bytes())
}

/// From a file and from a pipe.
fn read_both_ways(bytes: &[u8]) -> [(Wav, Run); 2] {
    let folder = Folder::new();
    folder.write("in", bytes);
    let named = folder.make(&format!("render in {UNTOUCHED}"));
    let piped = folder.pipe(bytes, &format!("render - -o out.wav --force {UNTOUCHED}")).succeeds();
    [named, (folder.wav("out.wav"), piped)]
}

/// All of the source after a header that promises so many `frames`.
fn aiff(frames: u32) -> Vec<u8> {
    let (size, wav) = (frames * 12, source());
    let samples = (0..wav.frames()).flat_map(|frame| wav.channels.iter().map(move |it| it[frame]));
    let samples: Vec<_> =
        samples.flat_map(|sample| ((sample * 32768.0) as i16).to_be_bytes()).collect();
    [
        &b"FORM"[..],
        &(size + 46).to_be_bytes(),
        b"AIFFCOMM\0\0\0\x12\0\x06",
        &frames.to_be_bytes(),
        b"\0\x10\x40\x0E\xBB\x80\0\0\0\0\0\0SSND",
        &(size + 8).to_be_bytes(),
        &[0; 8],
        &samples,
    ]
    .concat()
}

#[test]
fn an_aiff_that_was_never_given_its_length_is_read_whole() {
    for frames in [0, 0x7F00_0000 / 12] {
        let [named, piped] = read_both_ways(&aiff(frames));
        assert!(named.0.channels == source().channels && piped.0.channels == source().channels);
        named.1.says(&["warning", "gives no length"]);
    }
}

#[test]
fn a_stale_header_gets_a_warning_that_says_how_much_is_left_out() {
    let mut wav = source().to_bytes();
    wav[4..8].copy_from_slice(&36_060_u32.to_le_bytes());
    wav[64..68].copy_from_slice(&36_000_u32.to_le_bytes());
    // Audio can look like a chunk that is longer than the rest, or shorter.
    let disguised = |header: &[u8]| [&wav[..36_068], header, &wav[36_076..]].concat();
    for bytes in
        [wav.clone(), aiff(3000), disguised(b"abcd\0\0\0\x40"), disguised(b"abcd\x10\0\0\0")]
    {
        for (out, run) in read_both_ways(&bytes) {
            assert_eq!(out.frames(), 3000);
            run.says(&["warning", "left out", "0:00.18"]);
        }
    }
    let folder = Folder::new();
    folder.write("in.wav", &wav);
    for run in [folder.run("check in.wav --json"), folder.pipe(&wav, "check - --json")] {
        assert_has(run.text(), &["are left out, which as audio would last 0:00.18"]);
    }
}

#[test]
fn what_is_joined_on_to_a_file_is_reported_to_the_byte() {
    let (folder, wav) = (Folder::with(&source()), source().to_bytes());
    let tag = b"ID3\x03\0\0\0\0\0\x02ab";
    for (first, between) in [(&wav, &[][..]), (&wav, tag), (&aiff(12_000), &[])] {
        for (out, run) in read_both_ways(&[first, between, &wav].concat()) {
            assert!(out.channels == source().channels);
            run.says(&[&format!(
                "{} bytes follow the end that the header gives, 0:00.250",
                wav.len()
            )]);
        }
    }
    folder.write("two.wav", [&wav[..], &wav].concat());
    folder.make("render two.wav --end 0.2").1.has_no_warning();

    // Only the size of the whole was left too large.
    let mut stale = wav.clone();
    stale[4..8].copy_from_slice(&900_000_u32.to_le_bytes());
    stale[64..68].copy_from_slice(&36_000_u32.to_le_bytes());
    read_both_ways(&stale).iter().for_each(|(_, run)| run.says(&["108000 bytes", "left out"]));
}

#[test]
fn a_second_chunk_of_audio_is_not_passed_over() {
    let (wav, aiff) = (source().to_bytes(), aiff(12_000));
    // One frame of mono, 16 bits at 48 kHz.
    let caf = b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20\x40\xE7\x70\0\0\0\0\0lpcm\0\0\0\0\
        \0\0\0\x02\0\0\0\x01\0\0\0\x01\0\0\0\x10data\0\0\0\0\0\0\0\x06\0\0\0\0\x40\0";
    let folder = Folder::new();
    for (file, audio_at) in [(&wav[..], 60), (&aiff, 38), (caf, 52)] {
        folder.write("in", [file, &file[audio_at..]].concat());
        folder.refuses("render in -o out.wav", &["damaged: it has two"]);
    }
}

#[test]
fn coded_data_that_poses_as_pcm_is_refused() {
    // The first words of a burst of IEC 61937 and SMPTE ST 337, and of a frame of DTS.
    for (words, bits, period, width) in [
        ([0xF872, 0x4E1F, 0x0001], 16, 1536, 2),
        ([0x6_F872, 0x5_4E1F, 0x0_3C00], 20, 1920, 2),
        ([0x96_F872, 0xA5_4E1F, 0x00_5C00], 24, 1920, 1),
        ([0x7FFE, 0x8001, 0xFC3C], 16, 512, 2),
        ([0x1FFF, 0xE800, 0x07F1], 16, 1024, 2),
    ] {
        let mut wav = Wav::noise(FIVE_ONE, 240_000).stored_as(Format::Int(24));
        for frame in (100_000..239_000).step_by(period) {
            for (index, word) in words.into_iter().enumerate() {
                let sample = f64::from(word << (32 - bits)) / 2_147_483_648.0;
                wav.channels[4 + index % width][frame + index / width] = sample;
            }
        }
        let folder = Folder::with(&wav);
        folder.refuses("render in.wav --loudness -23 -o out.wav", &["coded data", "channels 5"]);
        folder.refuses("check in.wav", &["coded data"]);
        folder.make("render in.wav --channels 1-2");
        folder.write(
            "pair.wav",
            Wav { mask: 0x3, channels: wav.channels[4..].into(), ..wav }.to_bytes(),
        );
        let words = "render out.wav --service sap --service-file pair.wav -o new.wav";
        folder.refuses(words, &["pair.wav: it holds coded data"]);
    }
}

#[test]
fn a_flac_frame_with_more_partitions_than_samples_is_refused_in_one_line() {
    // Mono, 16 bits and 48 kHz. The frame has 16 samples, and a fixed subframe of 32 partitions.
    let info = b"fLaC\x80\0\0\x22\0\x10\0\x10\0\0\0\0\0\0\x0B\xB8\0\xF0\0\0\0\x10";
    let header = [0xFF, 0xF8, 0x6A, 0x08, 0, 15];
    let crc = header.iter().fold(0_u8, |crc, byte| {
        (0..8).fold(crc ^ byte, |crc, _| crc << 1 ^ if crc & 0x80 == 0 { 0 } else { 7 })
    });
    let file = [&info[..], &[0; 16], &header, &[crc, 0x10, 0x14], &[0; 40]].concat();
    let run = Folder::new().pipe(&file, "check -");
    run.is_refused(&["damaged", "partition"]);
    assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
}

#[test]
fn words_of_32_bits_may_hold_24_at_either_end() {
    let signal = [vec![0.0; 500], sine(1000.0, -20.0, 0.2)].concat();
    for (shift, mask) in [(0, -1), (0, 0xFF_FFFF), (8, -1)] {
        let word = |sample: &f64| ((((sample * 8_388_608.0) as i32) << shift) & mask).to_le_bytes();
        let data: Vec<_> = signal.iter().flat_map(word).collect();
        let size = data.len() as u32;
        let format = b"WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xBB\0\0\0\xEE\x02\0\x04\0\x18\0data";
        let file = [&b"RIFF"[..], &(size + 36).to_le_bytes(), format, &size.to_le_bytes(), &data];
        for (out, _) in read_both_ways(&file.concat()) {
            assert_near(level(&out.channels[0], 1000.0, 0.05), -20.0, 0.001);
        }
    }
}

#[test]
fn one_channel_under_a_stereo_mask_is_mono() {
    let out = Folder::with(&Wav::new(0x3, &[&sine(1000.0, -20.0, 0.1)])).render("");
    out.channels.iter().for_each(|side| assert_near(level(side, 1000.0, 0.0), -23.01, 0.01));
}

#[test]
fn ixml_is_read_in_the_encoding_that_it_declares() {
    let document = |encoding: &str, scene: &[u8]| {
        let declaration = format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?><BWFXML><SCENE>");
        [declaration.as_bytes(), scene, b"</SCENE></BWFXML>\0\0"].concat()
    };
    let wide =
        format!("\u{FEFF}{}", String::from_utf8(document("UTF-16", "音声".as_bytes())).unwrap());
    for (ixml, scene) in [
        (document("Shift_JIS", b"\x89\xB9\x90\xBA"), "音声"),
        (document("windows-1251", b"\xC7\xE2\xF3\xEA"), "Звук"),
        (wide.encode_utf16().flat_map(u16::to_le_bytes).collect(), "音声"),
    ] {
        let out = Folder::with(&Wav { chunks: vec![(*b"iXML", ixml)], ..source() }).render("");
        assert_has(out.ixml(), &[&format!("<SCENE>{scene}</SCENE>")]);
    }
}

#[test]
fn check_fails_a_file_with_invalid_samples_or_none() {
    let mut poisoned = Wav::noise(FIVE_ONE, 48_000);
    poisoned.channels[2][24_000] = f64::NAN;
    for (wav, code) in [(poisoned, "invalid-samples"), (Wav::noise(FIVE_ONE, 0), "no-audio")] {
        let run = Folder::with(&wav).run("check in.wav --json");
        assert_eq!(run.status, Some(1));
        assert_has(run.text(), &[code]);
    }
}
