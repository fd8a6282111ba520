use crate::*;

#[test]
fn no_cell_of_the_settings_comment_is_a_formula_or_runs_on() {
    let text = String::from_utf8(written(&field(), Format::Csv).unwrap()).unwrap();
    let line = text
        .split(|c: char| c.is_control() || c == '\u{2028}')
        .nth(1)
        .unwrap();
    assert_eq!(
        serde_json::from_str::<Value>(line.strip_prefix("# settings: ").unwrap()).unwrap(),
        awkward_settings()
    );
    for cell in line.split([',', ';']) {
        assert!(
            !cell
                .trim_start_matches('"')
                .starts_with(['=', '+', '-', '@']),
            "{cell}"
        );
        assert!(cell.matches('"').count() % 2 == 0, "{cell}");
    }
}
