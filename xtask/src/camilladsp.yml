# The benchmark's 5.1 bass management for CamillaDSP. Channel 6 carries the mains' summed bass.
devices:
  samplerate: 48000
  chunksize: 4096
  capture: { type: WavFile, filename: in.wav }
  playback: { type: File, channels: 6, filename: OUTPUT, format: S24_3_LE }
filters:
  high: { type: BiquadCombo, parameters: { type: LinkwitzRileyHighpass, freq: 80, order: 4 } }
  low: { type: BiquadCombo, parameters: { type: LinkwitzRileyLowpass, freq: 80, order: 4 } }
  lfe: { type: BiquadCombo, parameters: { type: ButterworthLowpass, freq: 120, order: 4 } }
  phase: { type: Biquad, parameters: { type: Allpass, freq: 80, q: 0.707107 } }
mixers:
  split:
    channels: { in: 6, out: 7 }
    mapping:
      - { dest: 0, sources: [{ channel: 0 }] }
      - { dest: 1, sources: [{ channel: 1 }] }
      - { dest: 2, sources: [{ channel: 2 }] }
      - { dest: 3, sources: [{ channel: 3 }] }
      - { dest: 4, sources: [{ channel: 4 }] }
      - { dest: 5, sources: [{ channel: 5 }] }
      - dest: 6
        sources: [{ channel: 0 }, { channel: 1 }, { channel: 2 }, { channel: 4 }, { channel: 5 }]
  join:
    channels: { in: 7, out: 6 }
    mapping:
      - { dest: 0, sources: [{ channel: 0 }] }
      - { dest: 1, sources: [{ channel: 1 }] }
      - { dest: 2, sources: [{ channel: 2 }] }
      - { dest: 3, sources: [{ channel: 3, gain: 10 }, { channel: 6 }] }
      - { dest: 4, sources: [{ channel: 4 }] }
      - { dest: 5, sources: [{ channel: 5 }] }
pipeline:
  - { type: Mixer, name: split }
  - { type: Filter, channels: [0, 1, 2, 4, 5], names: [high] }
  - { type: Filter, channels: [3], names: [lfe, phase] }
  - { type: Filter, channels: [6], names: [low] }
  - { type: Mixer, name: join }
