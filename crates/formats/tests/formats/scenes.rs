use arago_formats::SceneValue::{Flag, List, Number, Text};
use arago_formats::{Entry, SceneValue, Section, parse_scene, read_scene};

use crate::*;

const SCENE: &str = "\
shape = 'µ'
disc = true
[[part]]
z = [0x10, -1_0.5e0]

[[part]] # second
b = { sigma = 1 }
a.c = 2
";

fn scene(contents: impl AsRef<[u8]>) -> Result<Section, Error> {
    with_file("scene.toml", contents, read_scene)
}

fn section<const N: usize>(line: usize, entries: [(&str, usize, SceneValue); N]) -> SceneValue {
    let entries = entries
        .map(|(key, line, value)| Entry {
            key: key.into(),
            line,
            value,
        })
        .to_vec();
    SceneValue::Section(Section { line, entries })
}

#[test]
fn tree_keeps_order_and_lines_in_every_encoding() {
    let first = section(3, [("z", 4, List(vec![Number(16.0), Number(-10.5)]))]);
    let second = section(
        6,
        [
            ("b", 7, section(7, [("sigma", 7, Number(1.0))])),
            ("a", 8, section(8, [("c", 8, Number(2.0))])),
        ],
    );
    let expected = section(
        1,
        [
            ("shape", 1, Text("µ".into())),
            ("disc", 2, Flag(true)),
            ("part", 3, List(vec![first, second])),
        ],
    );
    for ending in ["\n", "\r\n", "\r"] {
        let text = SCENE.replace('\n', ending);
        let marked = format!("\u{FEFF}{text}");
        let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin = text.chars().map(|c| c as u8).collect();
        for bytes in [text.into_bytes(), marked.into_bytes(), utf16, latin] {
            assert_eq!(SceneValue::Section(scene(bytes).unwrap()), expected);
        }
    }
}

#[test]
fn text_in_memory_reads_as_its_file_does() {
    let name = Path::new("typed in");
    assert_eq!(parse_scene(SCENE, name).unwrap(), scene(SCENE).unwrap());
    assert_refused(
        parse_scene("a = 1\nb = inf", name),
        "typed in, line 2, column 5",
    );
}

#[test]
fn pasted_fence_and_no_break_spaces_are_dropped_outside_strings() {
    let pasted = scene("```toml\na\u{A0}=\u{A0}'b\u{A0}c'\n```").unwrap();
    assert_eq!(
        SceneValue::Section(pasted),
        section(1, [("a", 2, Text("b\u{A0}c".into()))])
    );
}

#[test]
fn faults_come_with_their_place_or_fix() {
    for (text, phrase) in [
        (
            "a = 1\r'µ' = inf",
            "scene.toml, line 2, column 7: \"µ\" must be a finite",
        ),
        ("a = 1\na = 2", "line 2, column 1: this is not valid TOML"),
        ("a = [nan]", "finite"),
        ("a = 1e999", "line 1"),
        ("a = 2020-01-01", "date"),
        ("a = 9007199254740993", "too large"),
        ("radial = 1mm", "goes in quotes"),
        ("shape = “disc”", "straight quotes"),
        ("shape = \"C:\\my\"", "single quotes"),
        ("\0\0\0\0", "binary"),
    ] {
        assert_refused(scene(text), phrase);
    }
}

#[test]
fn size_and_nesting_are_bounded() {
    assert_refused(scene(" ".repeat(10_000_001)), "limit");
    for depth in [20, 100_000] {
        assert_refused(
            scene(format!("a = {}{}", "[".repeat(depth), "]".repeat(depth))),
            "scene.toml",
        );
        assert_refused(
            scene(format!("a = {}1{}", "{a=".repeat(depth), "}".repeat(depth))),
            "scene.toml",
        );
        assert_refused(scene(format!("{}a = 1", "a.".repeat(depth))), "scene.toml");
    }
}
