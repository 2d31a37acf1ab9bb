//! What the manual points to exists.

use crate::pages::{Page, files_under, read, root};

/// The anchors that GitHub makes of a page's headings.
fn anchors(page: &Page) -> impl Iterator<Item = String> {
    page.prose.lines().filter(|line| line.starts_with('#')).map(|line| {
        let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading
            .chars()
            .filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter))
            .collect()
    })
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in Page::all() {
        let links = page.prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let path = page.path.with_file_name(if file.is_empty() { page.name() } else { file });
            assert!(path.exists(), "{}: there is no file {link}", page.name());
            assert!(
                anchor.is_empty() || anchors(&Page::read(path)).any(|found| found == anchor),
                "{}: there is no heading {link}",
                page.name()
            );
        }
    }
}

#[test]
fn the_readme_links_to_every_page() {
    let pages = Page::all();
    let (readme, others) = pages.split_first().unwrap();
    for page in others {
        assert!(readme.prose.contains(&format!("(docs/{})", page.name())), "{}", page.name());
    }
}

#[test]
fn every_test_that_the_clause_table_names_exists() {
    let sources = ["crates", "src", "tests"]
        .into_iter()
        .flat_map(|folder| files_under(&root().join(folder), &["rs", "py"]));
    let code: String = sources.map(|path| read(&path)).collect();
    let page = read(&root().join("docs/conformance.md"));
    let last_cells = page.lines().filter_map(|line| line.strip_suffix('|')?.rsplit('|').next());
    let names: Vec<_> = last_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(!names.is_empty());
    for name in names {
        assert!(code.contains(&format!(" {name}(")), "there is no test {name}");
    }
}
