//! Errors and warnings are typed, and name settings where the command line names flags.

use arago::geometry::Point;
use arago::{Control, ErrorKind, Method, Setting, Settings, Setup, WarningKind};

const INPUTS: &str = "tests/release/a807629/inputs";

fn input(name: &str) -> Setup {
    Setup::open(format!("{INPUTS}/{name}"))
}

fn disc() -> Setup {
    Setup::open("disc").lambda_z(1.0).grid(2)
}

#[track_caller]
fn assert_refused(setup: Setup, kind: ErrorKind, setting: Setting) {
    let error = setup.field().unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.is_bad_input());
    assert!(error.settings().contains(&setting), "{error}");

    let sentence = error.to_string();
    assert!(sentence.contains(&format!("`{setting}")), "{sentence}");
    assert!(!sentence.contains("--"), "{sentence}");
}

#[test]
fn a_value_that_is_out_of_range_names_its_setting() {
    let cases = [
        (Setting::Wavelength, disc().wavelength(-1.0)),
        (Setting::Wavelength, disc().wavelength(Vec::new())),
        (Setting::Distance, disc().distance(f64::NAN)),
        (Setting::Grid, disc().grid([3, 0])),
        (Setting::HalfWidth, disc().half_width(f64::INFINITY)),
        (Setting::Center, disc().center([0.0, f64::NAN])),
        (Setting::Points, disc().points(Vec::<Point>::new())),
        (Setting::FocalLength, disc().focal_length(0.0)),
        (Setting::Tol, disc().tol(0.0)),
        (Setting::Nodes, disc().nodes([0, 1])),
        (Setting::Threads, disc().threads(0)),
        (Setting::Shard, disc().shard([2, 0])),
    ];
    for (setting, setup) in cases {
        assert_refused(setup, ErrorKind::Setting, setting);
    }
}

#[test]
fn a_target_that_is_not_finite_is_refused() {
    let error = disc().points(vec![[0.0, f64::NAN]]).field().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Setting, "{error}");
}

#[test]
fn a_readers_advice_names_a_setting() {
    assert_refused(input("profile.csv"), ErrorKind::Input, Setting::Petals);
    assert_refused(input("arrays.npz"), ErrorKind::Input, Setting::Dataset);

    let ambiguous = disc().points(format!("{INPUTS}/arrays.npz"));
    assert_refused(ambiguous, ErrorKind::Input, Setting::PointsDataset);
}

#[test]
fn work_that_cannot_be_done_names_the_setting_in_its_way() {
    let large = Setup::open("kite").lambda_z(1e-3).method(Method::Nufft);
    let small_memory = large.clone().max_memory(1 << 20);
    assert_refused(small_memory, ErrorKind::OverMemory, Setting::MaxMemory);
    let little_time = large.max_hours(1e-9);
    assert_refused(little_time, ErrorKind::OverTime, Setting::MaxHours);

    let uneven_light = disc().beam_waist(1.0).method(Method::Line);
    assert_refused(uneven_light, ErrorKind::Setting, Setting::Method);
    assert_refused(disc().output("u.xyz"), ErrorKind::Output, Setting::Output);
}

#[test]
fn images_that_do_not_fit_are_over_the_memory() {
    let setup = disc().wavelength(1e-3).distance(1e3).telescope(0.1);
    let large = setup.pixels(4000).pixel_scale(1e-6).max_memory(50 << 20);
    assert_eq!(large.image().unwrap_err().kind(), ErrorKind::OverMemory);
}

#[test]
fn a_long_wavelength_is_doubted_only_as_text_with_no_unit() {
    let radio = disc().distance(1e3).half_width(1e-3);
    let fields = radio.clone().wavelength(0.21).field().unwrap();
    assert_eq!(fields.warnings(), []);

    let mut settings = Settings::new();
    settings.set(Setting::Wavelength, "0.21").unwrap();
    let fields = radio.with(&settings).field().unwrap();
    assert_eq!(fields.warnings()[0].settings(), [Setting::Wavelength]);
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    // 2⁵⁴ targets take 2⁵⁸ bytes, which is beyond the widest address space.
    let huge = disc().grid(1 << 27).method(Method::NonSingular);
    let unlimited = huge.max_memory(u64::MAX).max_hours(1e30);
    let error = unlimited.field().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::System, "{error}");
    assert!(!error.is_bad_input());
}

#[test]
fn a_readers_warning_names_a_setting_and_stays_with_the_loaded_shape() {
    let loaded = input("triangle.csv")
        .unit("m".parse().unwrap())
        .load()
        .unwrap();
    let [warning] = loaded.warnings() else {
        panic!("{:?}", loaded.warnings());
    };
    assert_eq!(*warning.kind(), WarningKind::Input);
    assert_eq!(warning.settings(), [Setting::Unit]);
    assert!(!warning.to_string().contains("--"), "{warning}");

    let (sender, heard) = std::sync::mpsc::channel();
    let control = Control::new().on_warning(move |warning| sender.send(warning.clone()).unwrap());
    let outline = Setup::new(&loaded).control(control).shape().unwrap();
    assert_eq!(heard.try_iter().collect::<Vec<_>>(), loaded.warnings());
    assert_eq!(outline.warnings(), loaded.warnings());
}
