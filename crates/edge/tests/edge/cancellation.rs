//! A cancelled integral gives an error, and never a field.

use arago_edge::{Angular, BoundaryWave, Line, NonSingular, Raised};
use arago_quadrature::{BoundaryRule, Cancellation, Error, Point, Shape};

use crate::spiral;

fn raised_flag() -> Cancellation {
    let flag = Cancellation::new();
    flag.cancel();
    flag
}

#[test]
fn a_raised_flag_stops_the_making_of_every_integral() {
    let flag = raised_flag();
    let kite = Shape::kite();
    let targets = kite.bounds();
    let rule = BoundaryRule::with_count(&kite, 100).unwrap();
    let nodes = Vec::from_iter(rule.nodes().map(|&node| (node, 1.0)));
    let errors = [
        NonSingular::new_cancellable(&rule, &flag).err(),
        NonSingular::for_targets_cancellable(&kite, targets, 0.1, 1e-9, &flag).err(),
        Line::new_cancellable(&kite, &rule, &flag).err(),
        Line::for_targets_cancellable(&kite, targets, 0.1, 1e-9, &flag).err(),
        BoundaryWave::new_cancellable(&kite, &rule, &flag).err(),
        BoundaryWave::for_targets_cancellable(&kite, targets, 0.1, 1e-9, &flag).err(),
        Angular::for_targets_cancellable(&kite, targets, 0.1, 1e-9, &flag).err(),
        Raised::new_cancellable(&nodes, &flag).err(),
    ];
    assert_eq!(errors, [const { Some(Error::Cancelled) }; 8]);
}

#[test]
fn a_raised_flag_stops_every_sum() {
    let flag = raised_flag();
    let kite = Shape::kite();
    let targets = spiral(40, 1.5);
    let rule = BoundaryRule::with_count(&kite, 100).unwrap();
    let non_singular = NonSingular::new(&rule);
    let line = Line::new(&kite, &rule).unwrap();
    let wave = BoundaryWave::new(&kite, &rule).unwrap();
    let angular = Angular::for_targets(&kite, kite.bounds(), 0.1, 1e-9).unwrap();
    let raised = Raised::from_iter(rule.nodes().map(|&node| (node, 1.0)));
    let errors = [
        non_singular.fields_cancellable(0.1, &targets, &flag).err(),
        line.fields_cancellable(0.1, &targets, &flag).err(),
        line.is_near_edge_cancellable(Point::ZERO, &flag).err(),
        wave.fields_cancellable(0.1, &targets, &flag).err(),
        wave.is_near_edge_cancellable(Point::ZERO, &flag).err(),
        angular.fields_cancellable(0.1, &targets, &flag).err(),
        raised.fields_cancellable(0.1, &targets, &flag).err(),
    ];
    assert_eq!(errors, [const { Some(Error::Cancelled) }; 7]);
}
