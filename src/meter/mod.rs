//! Level and loudness meters.
