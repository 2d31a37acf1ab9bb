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
    let [files @ .., probe] = examples();
    files.iter().for_each(|file| assert_eq!(read(file, true).unwrap().1, ""));
    let container =
        ffmpeg::parse_probe(str::from_utf8(&probe).unwrap(), "test".as_ref()).unwrap().unwrap();
    assert_eq!(select(&container.speakers, 8, None, None).unwrap().stereo_mix, Some([6, 7]));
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

fn examples() -> [Vec<u8>; 8] {
    let format = extensible_format(6, 24, 24, 0x3F);
    [
        riff(&[(b"ds64", &[0; 28]), (b"fmt ", &format), (b"data", &[1; 36]), (b"bext", b"old")]),
        file_with(2, 3, b"iXML", metadata::our_ixml().as_bytes()),
        file_with(1, 0, b"chna", b"\x01\0\x01\0\x01\0ATU_00000001AT_00010003_01AP_00010001\0"),
        aiff::example(),
        wave64(&format),
        CAF.into(),
        flac(24, &[1, -1, 70_000, 3]),
        PROBE.into(),
    ]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_is_read_or_refused_without_a_panic(
        example in 0..8_usize,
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
