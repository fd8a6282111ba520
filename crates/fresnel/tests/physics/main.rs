//! Fields against closed forms, direct summation, and an edge integral written here.

mod closed_forms;
mod planning;
mod promise;
mod reference;
mod scattered;
mod wide_angle;
