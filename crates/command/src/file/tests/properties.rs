use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::super::fuzz_harness::read_any_bytes;
use super::*;
use crate::testing::seeded;

/// Two frames of 16-bit stereo.
const CAF: &[u8] = b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20\x40\xE7\x70\0\0\0\0\0lpcm\0\0\0\0\0\0\0\x04\
    \0\0\0\x01\0\0\0\x02\0\0\0\x10chan\0\0\0\0\0\0\0\x04\0\x65\0\x02data\0\0\0\0\0\0\0\x0C\0\0\0\0abcdefgh";

const PROBE: &str = r#"{"streams": [
    {"index": 0, "codec_type": "video", "avg_frame_rate": "30000/1001", "tags": {"timecode": "09:59:00;02"}},
    {"index": 1, "codec_type": "audio", "sample_rate": "48000", "channels": 6, "channel_layout": "5.1"},
    {"index": 2, "codec_type": "audio", "sample_rate": "48000", "channels": 1, "channel_layout": "DL"},
    {"index": 3, "codec_type": "audio", "sample_rate": "48000", "channels": 1, "channel_layout": "DR"}]}"#;

fn wave64(format: &[u8]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| {
        [id, &[0xAC; 12], &(24 + body.len() as u64).to_le_bytes(), body].concat()
    };
    chunk(
        b"riff",
        &[&b"wave"[..], &[0xAC; 12], &chunk(b"fmt ", format), &chunk(b"data", &[1; 72])].concat(),
    )
}

/// Stereo, from its interleaved samples.
fn flac(bits: u32, samples: &[i32]) -> Vec<u8> {
    use flac_codec::encode::{FlacSampleWriter, Options};
    let (mut file, options) = (std::io::Cursor::new(Vec::new()), Options::default().no_padding());
    let mut writer = FlacSampleWriter::new(&mut file, options, 48_000, bits, 2, None).unwrap();
    writer.write(samples).unwrap();
    writer.finalize().unwrap();
    file.into_inner()
}

#[test]
fn the_examples_are_sound() {
    let [files @ .., _nut, probe] = examples();
    files.iter().for_each(|file| assert_eq!(read(file, true).unwrap().1, ""));
    let reader = Reader::of_container(ffmpeg::parse_probe(&probe).unwrap().unwrap(), "test".into());
    assert_eq!(reader.select(Wanted::Main, None).unwrap().stereo_mix, Some([6, 7]));
}

#[test]
fn flac_of_any_depth_is_exact() {
    for bits in [8, 12, 20, 24, 32] {
        // Sides in opposite phase have a difference that needs one bit more.
        let full = f64::from(1_u32 << (bits - 1));
        let left: Vec<_> =
            (0..5000).map(|frame| (0.9 * full * (f64::from(frame) / 50.0).sin()) as i32).collect();
        let samples: Vec<_> = left.iter().flat_map(|&sample| [sample, -sample]).collect();
        let expected = [1.0, -1.0]
            .map(|sign| left.iter().map(|&it| sign * f64::from(it) / full).collect::<Vec<_>>());
        assert!(read(&flac(bits, &samples), true).unwrap().0 == expected, "{bits} bits");
    }
}

#[test]
fn flac_files_that_are_joined_say_what_is_left_unread() {
    let (first, second) = (flac(16, &[5; 24_000]), flac(16, &[7; 100]));
    for is_file in [true, false] {
        let mut reader = open(&[&first[..], &second].concat(), is_file).unwrap();
        assert_eq!(read_all(&mut reader).unwrap()[0].len(), 12_000);
        let bytes = second.len() as u64;
        assert_eq!(
            reader.unread,
            [Unread { file: "test".into(), from_s: 0.25, bytes, seconds: None }]
        );
    }
}

/// 16-bit mono at 8 kHz, as the NUT specification lays it out. Every frame states all its fields,
/// and leaves out a first byte of 7.
fn nut(frames: &[(u64, Vec<u8>)]) -> Vec<u8> {
    let number =
        |value: u64| [21, 14, 7, 0].map(|at| (value >> at) as u8 & 0x7F | u8::from(at > 0) << 7);
    let packet = |kind: u8, fields: &[u64]| {
        let body: Vec<_> = fields.iter().flat_map(|&field| number(field)).collect();
        [&[b'N', kind, 0, 0, 0, 0, 0, 0][..], &number(body.len() as u64 + 5), &body, &[7; 5]]
            .concat()
    };
    let mut file = Vec::from(b"nut/multimedia container\0");
    file.extend(packet(b'M', &[3, 1, 32_767, 1, 1, 8000, 4096, 6, 0, 1, 0, 0, 0, 255, 1, 1]));
    file.extend(packet(b'S', &[0, 1, 0, 0, 14, 8000, 0, 0, 0, 8000, 1, 1]));
    for (pts, samples) in frames {
        let elided = usize::from(samples[0] == 7);
        let fields = [8 | 32 | 1024, pts + (1 << 14), samples.len() as u64, elided as u64];
        file.extend([&[0], fields.map(number).as_flattened(), &samples[elided..]].concat());
    }
    file
}

fn examples() -> [Vec<u8>; 9] {
    let format = extensible_format(6, 24, 24, 0x3F);
    [
        riff(&[(b"ds64", &[0; 28]), (b"fmt ", &format), (b"data", &[1; 36]), (b"bext", b"old")]),
        file_with(2, 3, b"iXML", metadata::our_ixml().as_bytes()),
        file_with(1, 0, b"chna", b"\x01\0\x01\0\x01\0ATU_00000001AT_00010003_01AP_00010001\0"),
        aiff::example(),
        wave64(&format),
        CAF.into(),
        flac(24, &[1, -1, 70_000, 3]),
        nut(&[(0, vec![7; 8]), (100, vec![1; 8])]),
        PROBE.into(),
    ]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_is_read_or_refused_without_a_panic(
        example in 0..9_usize,
        edits in vec((any::<Index>(), prop_oneof![Just(0), Just(0xFF), b'0'..=b'9', any::<u8>()], 1..=4_usize), 0..4),
        end in proptest::option::weighted(0.2, any::<Index>()),
    ) {
        let mut file = examples()[example].clone();
        for (place, byte, count) in edits {
            let place = place.index(file.len());
            file.iter_mut().skip(place).take(count).for_each(|old| *old = byte);
        }
        file.truncate(end.map_or(usize::MAX, |end| end.index(file.len())));
        read_any_bytes(&file);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_packet_is_put_where_its_timestamp_says(
        first in 100..100_000_u64,
        packets in vec((prop_oneof![Just(0), 200..900_usize], 100..300_usize, 1..9_u8, 0..20_u64), 1..12),
    ) {
        let (mut frames, mut expected, mut holes) = (Vec::new(), Vec::new(), 0);
        for (index, (hole, length, byte, jitter)) in packets.into_iter().enumerate() {
            let (hole, jitter) = if index == 0 { (0, 0) } else { (hole, jitter) };
            expected.resize(expected.len() + 2 * hole, 0);
            let pts = first + expected.len() as u64 / 2 - if hole == 0 { jitter } else { 0 };
            frames.push((pts, vec![byte; 2 * length]));
            expected.resize(expected.len() + 2 * length, byte);
            holes += usize::from(hole > 0);
        }
        let (samples, ending) = ffmpeg::place_any_bytes(&nut(&frames))?;
        prop_assert!(samples == expected && ending.holes.len() == holes && ending.warnings.is_empty());
    }

    #[test]
    fn the_samples_are_found_among_any_other_chunks(
        channels in 1..=16_u16,
        samples in vec(any::<i16>(), 0..5000),
        others in vec(("[a-c][a-z ]{2}x", vec(any::<u8>(), 0..9), any::<Index>()), 0..5),
        is_file: bool,
    ) {
        let samples = &samples[..samples.len() - samples.len() % usize::from(channels)];
        // A pipe cannot tell an empty chunk of audio from one of unknown length.
        prop_assume!(is_file || !samples.is_empty());
        let data: Vec<_> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        let format = plain_format(1, channels, 16);
        let mut chunks = vec![(b"fmt ", &format[..]), (b"data", &data[..])];
        for (id, body, place) in &others {
            chunks.insert(place.index(chunks.len() + 1), (id.as_bytes().try_into()?, body));
        }

        let (planes, warnings) = read(&riff(&chunks), is_file).map_err(TestCaseError::fail)?;
        prop_assert_eq!(warnings, "");
        for (channel, plane) in planes.iter().enumerate() {
            let own = samples.iter().skip(channel).step_by(channels.into());
            prop_assert_eq!(plane, &own.map(|&s| f64::from(s) / 32768.0).collect::<Vec<_>>());
        }
    }
}
