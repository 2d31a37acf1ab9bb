use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::super::fuzz_harness::read_any_bytes;
use super::*;
use crate::testing::seeded;

fn examples() -> [Vec<u8>; 4] {
    let format = extensible_format(6, 24, 24, 0x3F);
    [
        riff(&[(b"ds64", &[0; 28]), (b"fmt ", &format), (b"data", &[1; 36]), (b"bext", b"old")]),
        file_with(2, 3, b"iXML", metadata::our_ixml().as_bytes()),
        file_with(1, 0, b"chna", b"\x01\0\x01\0\x01\0ATU_00000001AT_00010003_01AP_00010001\0"),
        aiff::example(),
    ]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_is_read_or_refused_without_a_panic(
        example in 0..4_usize,
        edits in vec((any::<Index>(), prop_oneof![Just(0), Just(0xFF), any::<u8>()], 1..=4_usize), 0..4),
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
