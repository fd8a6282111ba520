//! Files of named arrays, and the choice of a table among them.

use arago_numerics::Cancellation;

use super::columns::Pair;
use super::fault::Fault;
use super::table::Table;
use super::variable::{Variable, quoted_name, side_by_side};

/// The most arrays that a message lists.
const MAX_LISTED: usize = 30;

#[derive(Default)]
pub struct Variables {
    /// The arrays of real numbers.
    pub real: Vec<Variable>,
    /// The names of the rest: text, complex numbers, records and the like.
    pub others: Vec<String>,
}

impl Variables {
    pub fn count(&self) -> usize {
        self.real.len() + self.others.len()
    }

    /// The array of real numbers with this whole path.
    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.real.iter().find(|variable| variable.name == name)
    }

    /// Whether anything has this whole path, be it real numbers or not.
    pub fn contains(&self, name: &str) -> bool {
        self.get(name).is_some() || self.others.iter().any(|other| other == name)
    }

    /// The value of this array, if it is one real number.
    pub fn scalar(&self, name: &str, cancellation: &Cancellation) -> Result<Option<f64>, Fault> {
        match self.get(name) {
            Some(variable) if variable.vector_length() == Some(1) => {
                Ok(Some(variable.data(cancellation)?.values[0]))
            }
            _ => Ok(None),
        }
    }

    /// The matrix or the two vectors that `dataset` names, or else the only table that the file
    /// could mean.
    pub fn table(
        &self,
        wanted: Pair,
        dataset: Option<&str>,
        cancellation: &Cancellation,
    ) -> Result<Table, Fault> {
        let Some(dataset) = dataset else {
            return self.only_table(wanted, cancellation);
        };
        // A comma may also be part of one array's name.
        if let Some((first, second)) = dataset.split_once(',')
            && self.matching(dataset).is_empty()
        {
            let first = self.find(first.trim())?;
            let second = self.find(second.trim())?;
            return side_by_side(first, second, cancellation);
        }
        self.find(dataset)?.table(wanted, cancellation)
    }

    /// Two vectors with the wanted names, or one matrix. A file with both is ambiguous.
    fn only_table(&self, wanted: Pair, cancellation: &Cancellation) -> Result<Table, Fault> {
        let [firsts, seconds] = wanted.names().map(|names| self.vectors_named(names));
        let matrices = self.select(Variable::is_table);

        if let ([first], [second]) = (&firsts[..], &seconds[..])
            && first.group() == second.group()
            && matrices.is_empty()
        {
            return side_by_side(first, second, cancellation);
        }
        if let [matrix] = matrices[..]
            && (firsts.is_empty() || seconds.is_empty())
        {
            return matrix.table(wanted, cancellation);
        }
        match &self.real[..] {
            [] => Err(Fault::new(format!(
                "the file holds {}; save the table as float64",
                self.list()
            ))),
            // It may have three columns, and else its own refusal says the most.
            [only] => only.table(wanted, cancellation),
            _ => Err(self.ambiguous(wanted)),
        }
    }

    fn ambiguous(&self, wanted: Pair) -> Fault {
        let names = match wanted {
            Pair::Coordinates => "x and y (or, with --petals, r and Profile)",
            Pair::Profile => "r and Profile (or, without --petals, x and y)",
        };
        Fault::new(format!(
            "expected either vectors {names}, or a single N × 2 matrix, but found {}; \
             pick a matrix with --dataset NAME, or two vectors with --dataset NAME,NAME",
            self.list()
        ))
    }

    fn select(&self, test: impl Fn(&Variable) -> bool) -> Vec<&Variable> {
        self.real.iter().filter(|variable| test(variable)).collect()
    }

    fn vectors_named(&self, names: &[&str]) -> Vec<&Variable> {
        self.select(|variable| variable.vector_length().is_some() && variable.goes_by(names))
    }

    /// The array with this whole path, or else those whose paths end so.
    fn matching(&self, name: &str) -> Vec<&Variable> {
        if let Some(variable) = self.get(name.trim_start_matches('/')) {
            return vec![variable];
        }
        let ending = format!("/{name}");
        self.select(|variable| variable.name.ends_with(&ending))
    }

    /// The one array that the user means by this name.
    fn find(&self, name: &str) -> Result<&Variable, Fault> {
        let problem = match self.matching(name)[..] {
            [variable] => return Ok(variable),
            [] if self.contains(name.trim_start_matches('/')) => "does not hold real numbers",
            [] => "is not in the file",
            _ => "is in several groups, so it needs its whole path",
        };
        Err(Fault::new(format!(
            "--dataset {} {problem}; the file holds {}",
            quoted_name(name),
            self.list()
        )))
    }

    /// What the file holds, for a message.
    fn list(&self) -> String {
        if self.count() == 0 {
            return "no array of real numbers".into();
        }
        // Tables come first, so that a long list is not cut before them.
        let mut real = self.select(Variable::is_table);
        real.extend(self.select(|variable| !variable.is_table()));
        let real = real.into_iter().map(Variable::describe);
        let others = self
            .others
            .iter()
            .map(|name| format!("{} (not real numbers)", quoted_name(name)));

        let mut listed: Vec<_> = real.chain(others).take(MAX_LISTED).collect();
        if self.count() > MAX_LISTED {
            listed.push(format!("and {} more", self.count() - MAX_LISTED));
        }
        listed.join(", ")
    }
}
