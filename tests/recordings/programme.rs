//! Recorded speech over recorded music, whose times and levels are known.

use std::path::PathBuf;

use crate::audio::*;

pub const PROGRAMMES: usize = 12;
const TENTHS: usize = 450;
pub const TENTH: usize = RATE / 10;

/// Lines of one kind of speech with pauses, and music from another track each time.
pub struct Programme {
    pub voice: Vec<f32>,
    /// For each tenth of a second: within 30 dB of its line's loudest, or in a pause under 0.5 s.
    pub is_speech: Vec<bool>,
    pub music: Audio,
}

pub fn programmes() -> impl Iterator<Item = Programme> {
    let mut acted = recordings("games/fillets-ng/sound", "ogg");
    acted.retain(|path| path.parent().unwrap().ends_with("nl"));
    let mut prompts = recordings("asterisk/sounds/en_US_f_Allison", "g722");
    let has_no_voice = ["beep", "tone", "monkeys", "silence", "confbridge-join", "-leave."];
    prompts.retain(|path| !has_no_voice.iter().any(|word| path.to_string_lossy().contains(word)));
    let music = stereo_tracks().into_iter().step_by(3).map(|track| Audio::decode(&track, 2, 45));
    let music =
        music.filter(|music| music.frames() == TENTHS * TENTH && music.loudness().0 > -70.0);
    music.take(PROGRAMMES).enumerate().map(move |(number, music)| {
        let lines = if number % 3 == 2 { &prompts } else { &acted };
        Programme::new(lines.iter().skip(number).step_by(lines.len() / 40), music)
    })
}

impl Programme {
    fn new<'a>(lines: impl Iterator<Item = &'a PathBuf>, music: Audio) -> Programme {
        let (mut voice, mut is_speech) = (Vec::new(), Vec::new());
        for (line, pause) in lines.zip([20, 3, 12, 35, 7].into_iter().cycle()) {
            if is_speech.len() >= TENTHS {
                break;
            }
            let line = [vec![0.0; pause * TENTH], Audio::decode(line, 1, 8).0.remove(0)].concat();
            let power = |tenth: &[f32]| tenth.iter().map(|sample| sample * sample).sum::<f32>();
            let loudest = line.chunks_exact(TENTH).map(power).fold(0.0, f32::max);
            for tenth in line.chunks_exact(TENTH) {
                is_speech.push(power(tenth) > loudest / 1000.0);
                voice.extend(tenth.iter().map(|sample| sample / (loudest + 1e-9).sqrt()));
            }
        }
        voice.resize(TENTHS * TENTH, 0.0);
        is_speech.resize(TENTHS, false);
        let spoken: Vec<_> = (0..TENTHS).filter(|&tenth| is_speech[tenth]).collect();
        for pair in spoken.windows(2).filter(|pair| pair[1] - pair[0] <= 5) {
            is_speech[pair[0]..pair[1]].fill(true);
        }
        Programme { voice, is_speech, music }
    }

    pub fn while_spoken(&self, audio: &Audio) -> Audio {
        let spoken = |channel: &Vec<f32>| {
            let tenths = channel.chunks(TENTH).zip(&self.is_speech);
            tenths.filter(|(_, is)| **is).flat_map(|(tenth, _)| tenth).copied().collect()
        };
        Audio(audio.0.iter().map(spoken).collect())
    }

    /// At this loudness while someone speaks.
    pub fn at(&self, lufs: f64, audio: Audio) -> Audio {
        audio.times(10f64.powf((lufs - self.while_spoken(&audio).loudness().1) / 20.0) as f32)
    }

    /// 5.1 with these channels, and silence in the others.
    pub fn surround(&self, lufs: f64, sounds: &[(usize, &[f32])]) -> Audio {
        let mut audio = Audio(vec![vec![0.0; self.voice.len()]; 6]);
        sounds.iter().for_each(|&(channel, sound)| audio.0[channel] = sound.into());
        self.at(lufs, audio)
    }

    /// The music in front, and delayed in the surrounds.
    pub fn bed(&self, lufs: f64) -> Audio {
        let [left, right] = [&self.music.0[L][..], &self.music.0[R]];
        let [ls, rs] = [left, right].map(|front| mixed(&[(&delayed(front, RATE / 40), 0.4)]));
        self.surround(lufs, &[(L, left), (R, right), (LS, &ls), (LS + 1, &rs)])
    }
}
