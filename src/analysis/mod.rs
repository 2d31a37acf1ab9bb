//! Spectra and findings.
