//! The memory that trials share while they run side by side.
//!
//! Only a worker with a pool of its own may wait here. A thread of a shared pool could take up a
//! second trial while it holds a ticket, and wait for itself.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub struct Gate {
    capacity: u64,
    taken: Mutex<u64>,
    freed: Condvar,
}

/// Gives its bytes back when it is dropped.
pub struct Ticket<'a> {
    gate: &'a Gate,
    bytes: u64,
}

impl Gate {
    pub fn new(bytes: f64) -> Self {
        Self {
            capacity: bytes as u64,
            taken: Mutex::new(0),
            freed: Condvar::new(),
        }
    }

    /// Waits until so many `bytes` are free. Whoever asks for more than there is runs alone.
    pub fn admit(&self, bytes: f64) -> Ticket<'_> {
        let bytes = (bytes as u64).min(self.capacity);
        let is_full = |taken: &mut u64| bytes > self.capacity - *taken;
        let waited = self.freed.wait_while(self.taken(), is_full);
        *waited.unwrap_or_else(PoisonError::into_inner) += bytes;
        Ticket { gate: self, bytes }
    }

    fn taken(&self) -> MutexGuard<'_, u64> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        *self.gate.taken() -= self.bytes;
        self.gate.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    #[test]
    fn those_inside_never_hold_more_than_there_is() {
        let gate = Gate::new(100.0);
        let inside = AtomicU64::new(0);
        let pass_often = |bytes: u64| {
            for _ in 0..200 {
                let _ticket = gate.admit(bytes as f64);
                let before = inside.fetch_add(bytes, SeqCst);
                assert!(before == 0 || before + bytes <= 100);
                std::thread::yield_now();
                inside.fetch_sub(bytes, SeqCst);
            }
        };
        std::thread::scope(|scope| {
            for bytes in [10, 30, 45, 60, 60, 250] {
                scope.spawn(move || pass_often(bytes));
            }
        });
    }
}
