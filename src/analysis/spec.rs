//! The delivery specifications that a file can be held to.

/// A broadcaster's limits on loudness and true peak.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spec {
    pub(crate) id: &'static str,
    pub(crate) name: &'static str,
    pub(crate) target_lufs: f64,
    pub(crate) tolerance_lu: f64,
    pub(crate) ceiling_dbtp: f64,
}

impl Spec {
    pub(crate) const ALL: [Spec; 2] = [
        Spec {
            id: "ebu-r128",
            name: "EBU R128",
            target_lufs: -23.0,
            tolerance_lu: 0.5,
            ceiling_dbtp: -1.0,
        },
        Spec {
            id: "atsc-a85",
            name: "ATSC A/85",
            target_lufs: -24.0,
            tolerance_lu: 2.0,
            ceiling_dbtp: -2.0,
        },
    ];
}
