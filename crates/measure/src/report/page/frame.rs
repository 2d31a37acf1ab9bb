//! What every page has around its content: the style, the name and the verdict.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::report::printable::printable;
use crate::report::season::Status;

const STYLE: &str = include_str!("../../../../../assets/report/page.css");

pub(super) fn frame(
    name: &str,
    status: Status,
    has_findings: bool,
    tally: &str,
    main: &Markup,
) -> String {
    let name = printable(name);
    let (status, verdict) = match status {
        Status::Pass => (if has_findings { "warning" } else { "clean" }, "Pass"),
        Status::Incomplete => ("warning", "Incomplete"),
        Status::Fail | Status::Refused => ("error", "Fail"),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en-GB" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (verdict) ": " (name) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    div { p.brand { "Fold775 check" } h1 { (name) } }
                    p.verdict.(status) { strong { (verdict) } " " (tally) }
                }
                main { (main) }
                footer {
                    "Fold775 " (env!("CARGO_PKG_VERSION"))
                    ". Folds by ITU-R BS.775, meters by BS.645 and BS.1770."
                }
            }
        }
    };
    page.into_string() + "\n"
}
