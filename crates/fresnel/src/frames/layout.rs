//! Frames that together make up a problem, and their joint price.

use super::frame::Frame;
use crate::engine::cost::COMPLEX_BYTES;
use crate::planner::{Choice, SMALL_BYTES};
use crate::problem::Problem;
use crate::room::THREAD_BYTES;
use crate::rounding::unobstructed_floor;

/// Gathering one target for a frame, and adding its value to the field.
const TARGET_SECONDS: f64 = 8e-9;
/// Making a problem of a frame, and waking the threads for it.
const FRAME_SECONDS: f64 = 1e-4;

/// Frames, each with the method that is quickest for it.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub frames: Vec<(Frame, Choice)>,
    /// How many times the unobstructed wave is added to their fields.
    pub turns: i32,
    /// The rounding floor of their sum.
    pub floor: f64,
}

impl Layout {
    pub fn of(frame: Frame, choice: Choice) -> Self {
        Self {
            frames: vec![(frame, choice)],
            turns: 0,
            floor: choice.rounding_floor,
        }
    }

    /// Two layouts whose floors `combine` in this way.
    pub fn joined(mut self, other: Self, combine: fn(f64, f64) -> f64) -> Self {
        self.frames.extend(other.frames);
        self.floor = combine(self.floor, other.floor);
        self
    }

    pub fn seconds(&self, whole: &Problem) -> f64 {
        let mut seconds = 0.0;
        for (frame, choice) in &self.frames {
            seconds += choice.seconds + FRAME_SECONDS;
            if frame.has_company || frame.turn.is_some() {
                seconds += TARGET_SECONDS * frame.target_count(whole) as f64;
            }
        }
        seconds
    }

    /// What the frames keep between fields: their rules and their shapes.
    pub fn rule_bytes(&self) -> f64 {
        let of_frame =
            |(frame, choice): &(Frame, Choice)| choice.rule_bytes + frame.shape.piece_bytes();
        self.frames.iter().map(of_frame).sum()
    }

    /// The most memory in use, the whole field included. The frames work one after another.
    pub fn bytes(&self, whole: &Problem) -> f64 {
        let mut most = SMALL_BYTES + COMPLEX_BYTES * whole.target_count() as f64;
        for (frame, choice) in &self.frames {
            most = most.max(frame.overhead_bytes(whole) + choice.bytes - choice.rule_bytes);
        }
        most + self.rule_bytes()
    }

    /// The layout as one choice. Its method is that of the slowest frame, or else that of
    /// `unframed`.
    pub fn choice(&self, whole: &Problem, unframed: &Choice) -> Choice {
        let choices = || self.frames.iter().map(|(_, choice)| choice);
        let slowest = choices().max_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let method = slowest.unwrap_or(unframed).method;
        let optics = &whole.optics;
        let mut floor = self.floor;
        if self.turns != 0 {
            floor += f64::from(self.turns.abs()) * unobstructed_floor(whole, &optics.phase);
        }
        if whole.is_occulter() && whole.is_paraxial() {
            floor += unobstructed_floor(whole, &optics.fresnel_phase);
        }
        Choice {
            method,
            pieces: choices().map(|choice| choice.pieces).fold(1, usize::max),
            seconds: self.seconds(whole),
            bytes: self.bytes(whole),
            rounding_floor: floor,
            rule_bytes: self.rule_bytes(),
            is_framed: true,
            thread_bytes: choices()
                .map(|choice| choice.thread_bytes)
                .fold(THREAD_BYTES, f64::max),
        }
    }
}
