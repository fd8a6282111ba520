//! The values of a run's trials, which finish in any order.

use crate::error::Result;
use crate::memory;
use crate::settings::values::Shard;

/// A row of values for each trial of a shard. All its memory is taken before the first trial runs.
pub struct Rows {
    shard: Shard,
    row_len: usize,
    values: Vec<f64>,
    is_done: Vec<bool>,
}

impl Rows {
    /// For one `shard` of a study of `trials`, with none done.
    pub fn new(shard: &Shard, trials: usize, row_len: usize) -> Result<Self> {
        let count = shard.trials(trials).len();
        Ok(Self {
            shard: shard.clone(),
            row_len,
            values: memory::zeroed(count * row_len)?,
            is_done: memory::zeroed(count)?,
        })
    }

    pub fn row_len(&self) -> usize {
        self.row_len
    }

    /// Where a trial's row goes, if the trial belongs to the shard.
    fn index_of(&self, trial: usize) -> Option<usize> {
        let index = trial / self.shard.count;
        let belongs = trial % self.shard.count == self.shard.index && index < self.is_done.len();
        belongs.then_some(index)
    }

    /// Keeps a trial's row. A stored one that does not belong to the shard is left out.
    pub fn insert(&mut self, trial: usize, row: &[f64]) {
        if let Some(index) = self.index_of(trial)
            && row.len() == self.row_len
        {
            self.values[index * self.row_len..][..self.row_len].copy_from_slice(row);
            self.is_done[index] = true;
        }
    }

    /// Whether a trial belongs to the shard, and has no row yet.
    pub fn lacks(&self, trial: usize) -> bool {
        self.index_of(trial)
            .is_some_and(|index| !self.is_done[index])
    }

    /// The first trial that has its row, with that row.
    pub fn first_done(&self) -> Option<(usize, &[f64])> {
        let index = self.is_done.iter().position(|&is_done| is_done)?;
        let trial = index * self.shard.count + self.shard.index;
        Some((trial, self.iter().nth(index)?))
    }

    /// Every row, in the order of the trials.
    pub fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks(self.row_len)
    }
}
