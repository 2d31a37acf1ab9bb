//! What `calibrate` prints.

use bs775_core::text::{plain, signed};
use bs775_measure::calibration::{Calibration, Change, Correction, Take, curve_hz};
use serde_json::json;

pub(crate) fn table(calibration: &Calibration) -> String {
    let row = |[name, level, arrival, trim, delay, polarity, filters]: [&str; 7]| {
        let line = format!(
            "{name:<5}{level:>9}{arrival:>12}{trim:>10}{delay:>10}  {polarity:<10}{filters}"
        );
        line.trim_end().to_owned() + "\n"
    };
    let mut text = format!("{:<8}{:<22}Correction\n", "", "Measured");
    text += &row(["", "level dB", "arrival ms", "trim dB", "delay ms", "polarity", "cuts"]);
    for correction in &calibration.corrections {
        text += &row([
            correction.speaker.room_label(),
            &signed(correction.level_db, 1),
            &plain(correction.arrival_ms, 2),
            &signed(correction.trim_db, 1),
            &plain(correction.delay_ms, 2),
            if correction.is_inverted { "inverted" } else { "normal" },
            &correction.cuts(),
        ]);
    }
    calibration.summary().into_iter().fold(text + "\n", |text, line| text + &line + "\n")
}

pub(crate) fn json(calibration: &Calibration, takes: &[Take]) -> String {
    let round = |value: f64| (100.0 * value).round() / 100.0 + 0.0;
    let all = |values: &[f64]| values.iter().copied().map(round).collect::<Vec<_>>();
    let change =
        |change: Change| json!({ "before": round(change.before), "after": round(change.after) });
    let loudspeaker = |correction: &Correction| {
        let filters = correction.eq.filters.iter();
        let filters = filters
            .map(|filter| json!({ "hz": filter.hz, "gain_db": filter.gain_db, "q": filter.q }));
        json!({
            "name": correction.speaker.room_label(),
            "level_db": round(correction.level_db),
            "arrival_ms": round(correction.arrival_ms),
            "trim_db": correction.trim_db,
            "delay_ms": correction.delay_ms,
            "inverted": correction.is_inverted,
            "filters": filters.collect::<Vec<_>>(),
            "curve_db": { "before": all(&correction.curve.before), "after": all(&correction.curve.after) },
        })
    };
    let report = json!({
        "schema": 1,
        "room": calibration.room.usual_name(),
        "crossover_hz": calibration.crossover_hz,
        "drift_ppm": takes.iter().map(|take| round(take.drift_ppm)).collect::<Vec<_>>(),
        "lfe_gain_db": calibration.lfe_gain_db.map(change),
        "crossover_slope_db": 6 * calibration.slope.order(),
        "crossover_dip_db": calibration.crossover_dip_db.map(change),
        "curve_hz": curve_hz().map(round).collect::<Vec<_>>(),
        "loudspeakers": calibration.corrections.iter().map(loudspeaker).collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}
