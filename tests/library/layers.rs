//! The order in which settings override each other: defaults < shape file < scene < caller.

use arago::{Fields, Setting, Settings, Setup};

/// A starshade whose file gives its distance.
const DESIGN: &str = "tests/release/a807629/inputs/design.mat";

fn distance_of(setup: Setup) -> f64 {
    let fields = setup.wavelength(1e-6).grid(1).half_width(1.0).field();
    fields.unwrap().wavelengths().lambda_z()[0] / 1e-6
}

fn pitch_of(fields: &Fields) -> f64 {
    let x = fields.grid().unwrap().x();
    x[1] - x[0]
}

#[test]
fn the_caller_overrides_the_scene_which_overrides_the_file() {
    let bare = Setup::from_scene_text(format!("shape = '{DESIGN}'"));
    let scene = Setup::from_scene_text(format!("shape = '{DESIGN}'\ndistance = '1024km'"));
    let of_file = distance_of(Setup::open(DESIGN));
    let stored = arago::load(DESIGN).unwrap().distance().unwrap();
    assert_eq!(of_file.round(), stored);
    assert_eq!(distance_of(bare), of_file);
    assert_eq!(distance_of(scene.clone()).round(), 1024e3);
    assert_eq!(distance_of(scene.distance(2048e3)).round(), 2048e3);
}

#[test]
fn a_scene_overrides_a_default_and_keeps_its_settings_when_it_is_loaded() {
    let tolerance_of = |setup: Setup| setup.grid(2).field().unwrap().propagation().tolerance;
    assert_eq!(tolerance_of(Setup::open("disc").lambda_z(1.0)), 1e-8);

    let scene = Setup::from_scene_text("shape = 'disc'\nlambda-z = 1\ntol = 1e-3");
    assert_eq!(tolerance_of(Setup::new(scene.load().unwrap())), 1e-3);
}

#[test]
fn a_setting_sets_aside_those_that_it_excludes() {
    let scene = Setup::from_scene_text("shape = 'disc'\nlambda-z = 1\ngrid = 4\nhalf-width = 2");
    assert_eq!(pitch_of(&scene.field().unwrap()), 1.0);

    let finer = scene.pitch(0.25);
    assert_eq!(pitch_of(&finer.field().unwrap()), 0.25);
    assert_eq!(pitch_of(&finer.half_width(1.0).field().unwrap()), 0.5);
}

#[test]
fn settings_from_text_refuse_a_conflict_and_stay_as_they_were() {
    let mut settings = Settings::new();
    settings.set(Setting::Pitch, "1mm").unwrap();
    let before = settings.clone();

    let error = settings.set(Setting::HalfWidth, "1cm").unwrap_err();
    assert_eq!(error.settings(), [Setting::HalfWidth, Setting::Pitch]);
    assert_eq!(settings, before);
}

#[test]
fn an_outer_scene_cannot_give_back_a_disc() {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("inner.toml");
    std::fs::write(&inner, "shape = 'hypergaussian'\ndisc = false").unwrap();
    let outer = format!("shape = '{}'\ndisc = true", inner.display());

    let area_of = |setup: Setup| setup.shape().unwrap().shape().area();
    let without_disc = area_of(Setup::open("hypergaussian").no_disc(true));
    assert_eq!(area_of(Setup::from_scene_text(outer)), without_disc);
}

#[test]
fn a_loaded_shape_cannot_be_read_in_another_way() {
    let opened = Setup::open("hypergaussian").petals(12);
    let loaded = Setup::new(opened.load().unwrap());
    let same = loaded.clone().petals(12).no_disc(false).shape().unwrap();
    assert_eq!(same.shape().petal_count(), Some(12));

    let error = loaded.petals(13).shape().unwrap_err();
    assert_eq!(error.settings(), [Setting::Petals]);
}
