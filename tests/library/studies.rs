//! Tolerance studies: their values, their shards and their journal.

use arago::geometry::Shape;
use arago::{Control, ErrorKind, Setup};

use crate::disc::{self, TELESCOPE, WAVELENGTHS, assert_intensity};

fn study(trials: usize) -> Setup {
    let scene = disc::lit(Setup::from_scene_text(disc::SCENE));
    scene.telescope(TELESCOPE).seed(7).trials(trials)
}

#[test]
fn each_trial_has_the_mean_intensity_of_its_own_outline() {
    let trials = study(3).tolerance().unwrap();
    assert_eq!(trials.dimensions(), [3, 2]);
    assert_eq!(trials.numbers(), [0, 1, 2]);

    let mut values = trials.values().iter();
    for trial in 0..3 {
        let radius = study(3).trial(trial).shape().unwrap().shape().radius();
        assert!((radius / disc::RADIUS - 1.0).abs() > 1e-4);
        for wavelength in WAVELENGTHS {
            let intensity = |point| disc::field(radius, wavelength, point).norm_sqr().into();
            assert_intensity(*values.next().unwrap(), disc::pupil_mean(intensity).re);
        }
    }
}

#[test]
fn a_cancelled_study_resumes_from_its_journal_to_the_same_bits() {
    const TRIALS: usize = 40;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("study.npz");
    let stop_button = Control::new();
    let control = stop_button.clone().on_progress(move |done| {
        if done > 0.2 {
            stop_button.cancel();
        }
    });
    let setup = study(TRIALS).threads(2).output(&path);

    let error = setup.clone().control(control).tolerance().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert!(!path.exists());

    let resumed = setup.resume(true).tolerance().unwrap();
    let kept = resumed.report().to_json()["resumed"].as_u64().unwrap();
    assert!((8..TRIALS as u64).contains(&kept), "{kept} were kept");
    assert_eq!(
        resumed.values(),
        study(TRIALS).tolerance().unwrap().values()
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn shards_merge_to_the_whole_study_and_a_missing_one_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["0.npz", "1.npz"].map(|name| folder.path().join(name));
    let setup = study(5).budget(true);
    for (index, path) in paths.iter().enumerate() {
        let shard = setup.clone().shard([index, 2]).tolerance().unwrap();
        shard.save([path]).unwrap();
    }

    let merged = arago::merge(&paths).unwrap();
    let whole = setup.tolerance().unwrap();
    assert_eq!(merged.values(), whole.values());
    assert_eq!(merged.budget(), whole.budget());
    assert_eq!(merged.contributions()[0].kind, "scale");

    let error = arago::merge(&paths[..1]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Study);
    assert!(arago::merge(&paths[..0]).is_err());
}

#[test]
fn a_study_of_the_callers_own_shape_is_known_by_its_geometry() {
    let folder = tempfile::tempdir().unwrap();
    let shard = |index: usize, radius: f64| {
        let path = folder.path().join(format!("{index}.npz"));
        let setup = disc::lit(Setup::new(Shape::disc(radius).unwrap()));
        let setup = setup.telescope(TELESCOPE).trials(2).shard([index, 2]);
        setup.output(&path).tolerance().unwrap();
        path
    };
    let merged_with = |radius| arago::merge([shard(0, disc::RADIUS), shard(1, radius)]);

    // Another machine may round a length the other way.
    assert_eq!(
        merged_with(disc::RADIUS.next_up()).unwrap().dimensions(),
        [2, 2]
    );
    let error = merged_with(disc::RADIUS * (1.0 + 1e-10)).unwrap_err();
    assert!(error.to_string().contains("another geometry"), "{error}");
}
