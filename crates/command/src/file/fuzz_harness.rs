//! Drives the readers with bytes from anywhere, for the property tests and the fuzzer.

use std::io::Cursor;

use bs775_core::matrix::Encoding;

use super::ac3::first_header;
use super::error::Error;
use super::ffmpeg::{parse_probe, place_any_bytes, splice_any_bytes};
use super::metadata::{DataChannel, Share};
use super::pcm::BLOCK;
use super::reader::Reader;
use super::selection::Wanted;
use super::speakers::Speakers;
use super::stream::Stream;
use super::tracks::TrackChoice;
use super::wav::Header;

/// Reads `bytes` as a file, as a pipe, as AC-3, as ffprobe's answer and as ffmpeg's.
///
/// # Panics
/// If a reader panics, gives another length than it promised, or keeps metadata that makes the
/// header of a render unreadable.
pub fn read_any_bytes(bytes: &[u8]) {
    if let Ok(Some(container)) = parse_probe(bytes) {
        let mut reader = Reader::of_container(container, "test".into());
        select_any(&reader);
        reader.choose(&[0], &[]).ok();
    }
    first_header(bytes);
    place_any_bytes(bytes).ok();
    splice_any_bytes(bytes, &[1; 4000]).ok();
    for is_file in [true, false] {
        let Ok(mut reader) = open(bytes, is_file) else { continue };
        if let (Ok(planes), Some(promised)) = (read_all(&mut reader), reader.frames()) {
            assert_eq!(planes[0].len() as u64, promised);
        }
        select_any(&reader);
        let (Speakers::Known(layout, _) | Speakers::Assumed(layout, _)) = reader.speakers else {
            continue;
        };
        assert_eq!(layout.channels(), reader.channels);
        let data = reader.metadata.data_channel.clone().unwrap_or(DataChannel {
            layout: layout.in_wav_order(),
            encoding: Encoding::Discrete,
            is_feeds: false,
            is_lfe_band_limited: false,
            applied: Vec::new(),
            receiver: Vec::new(),
            text: None,
        });
        let (sample_rate, channels, format) =
            (reader.sample_rate(), reader.channels, reader.format());
        reader.metadata.cut(&(1..1000));
        let metadata = reader.metadata.for_render(
            &data.channel_names(),
            &Share::whole(data.clone()),
            sample_rate,
            format,
        );
        let header = Header { sample_rate, channels, mask: 0, format, metadata };
        let rendered = open(&header.to_bytes(Some(0)), true).expect("our own header");
        assert_eq!(rendered.metadata.data_channel, Some(data));
    }
}

fn select_any(reader: &Reader) {
    reader.programmes(None);
    let tracks = [TrackChoice::Number(2), TrackChoice::Language("eng".into())];
    let lists = [&[0, 1][..], &[5, 4, 3, 2, 1, 0]].map(Wanted::Channels);
    for wanted in tracks.iter().map(Wanted::Track).chain(lists).chain([Wanted::Main]) {
        if let Ok(selection) = reader.select(wanted, None) {
            assert!(selection.channels.iter().all(|&channel| channel < reader.channels));
        }
    }
}

pub(super) fn open(bytes: &[u8], is_file: bool) -> Result<Reader, Error> {
    let stream = Stream::new(Cursor::new(bytes.to_vec()), is_file.then_some(bytes.len() as u64));
    let audio = super::open::open(stream).map_err(|problem| problem.of("test"))?;
    Ok(Reader::of_audio(audio, "test".into(), None))
}

pub(super) fn read_all(reader: &mut Reader) -> Result<Vec<Vec<f64>>, Error> {
    let mut planes = vec![Vec::new(); reader.channels];
    let mut block = vec![[0.0; BLOCK]; reader.channels];
    loop {
        let frames =
            reader.read(&mut block.iter_mut().map(|row| &mut row[..]).collect::<Vec<_>>())?;
        if frames == 0 {
            return Ok(planes);
        }
        planes.iter_mut().zip(&block).for_each(|(plane, row)| plane.extend(&row[..frames]));
    }
}
