use crate::*;

#[test]
fn no_cell_of_the_settings_comment_is_a_formula_or_runs_on() {
    let text = String::from_utf8(written(&field(), Format::Csv).unwrap()).unwrap();

    // The settings stay on one line, whatever a reader takes for the end of a line.
    let may_end_line = |c: char| c.is_control() || c == '\u{2028}';
    let line = text.split(may_end_line).nth(1).unwrap();
    let json = line.strip_prefix("# settings: ").unwrap();
    let settings: Value = serde_json::from_str(json).unwrap();
    assert_eq!(settings, awkward_settings());

    // A spreadsheet cuts the comment into cells like any other line.
    for cell in line.split([',', ';']) {
        let unquoted = cell.trim_start_matches('"');
        assert!(!unquoted.starts_with(['=', '+', '-', '@']), "{cell}");
        // An open quote would take in the lines that follow.
        assert_eq!(cell.matches('"').count() % 2, 0, "{cell}");
    }
}
