//! Lines for a spreadsheet.

pub(super) fn line(cells: &[impl AsRef<[u8]>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let bytes = writer.write_record(cells).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8_lossy(&bytes.expect("a vector takes any bytes")).into_owned()
}

/// Users' text with an apostrophe ahead of it if a spreadsheet would take it for a formula.
pub(super) fn as_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
}
