//! Warnings: what the user of a result should know about it.

use std::fmt;

use arago_fresnel::Warning as FieldWarning;

use crate::message::{Message, example, message};
use crate::settings::key::Setting;

/// A reason to doubt a result, or something that was assumed. It displays as one sentence.
///
/// ```
/// use arago::{Setting, Setup, WarningKind, fresnel};
///
/// let coarse = Setup::open("disc").lambda_z(0.05).grid(20).field()?;
/// let warning = &coarse.warnings()[0];
/// assert!(matches!(warning.kind(), WarningKind::Field(fresnel::Warning::CoarseGrid { .. })));
/// assert_eq!(warning.settings(), [Setting::Grid, Setting::HalfWidth]);
/// # Ok::<(), arago::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    kind: WarningKind,
    message: Message,
}

/// What sort of [`Warning`] it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Something in an input file was assumed, mended or left out.
    Input,
    /// A setting has no effect, or may not mean what was intended.
    Setting,
    /// A doubt about the field, with its figures.
    Field(FieldWarning),
    /// The check that `verify` asks for found a difference over the tolerance.
    Verification,
    /// An output lacks something that may be expected of it, or an older file was set aside.
    Output,
}

impl Warning {
    /// What sort of warning it is.
    pub fn kind(&self) -> &WarningKind {
        &self.kind
    }

    /// The settings that the sentence mentions, in order.
    pub fn settings(&self) -> Vec<Setting> {
        self.message.settings()
    }

    /// The sentence in a front end's own terms, as for [`Error::spelled`](crate::Error::spelled).
    pub fn spelled(&self, spell: impl Fn(Setting, Option<&str>) -> String) -> String {
        self.message.spelled(spell)
    }

    /// The same with any control character as it is, for JSON.
    pub(crate) fn exact(&self, spell: impl Fn(Setting, Option<&str>) -> String) -> String {
        self.message.exact(spell)
    }

    pub(crate) fn new(kind: WarningKind, message: impl Into<Message>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub(crate) fn setting(message: impl Into<Message>) -> Self {
        Self::new(WarningKind::Setting, message)
    }

    /// A warning from one of the crates that read files.
    pub(crate) fn of_reader(sentence: &str) -> Self {
        Self::new(WarningKind::Input, Message::from_flags(sentence))
    }

    /// A plan's warning, with the settings that would mend it.
    pub(crate) fn of_plan(warning: FieldWarning) -> Self {
        let advice = match warning {
            FieldWarning::NotParaxial { .. } => {
                let exact_model = example(Setting::Model, "angular-spectrum");
                message!["; ", exact_model, " does without it"]
            }
            FieldWarning::CoarseGrid { .. } => {
                message![". Raise ", Setting::Grid, ", or lower ", Setting::HalfWidth]
            }
            FieldWarning::NearEdge { .. } => {
                message!["; ", example(Setting::Method, "nsli"), " is accurate there"]
            }
            _ => Message::default(),
        };
        let message = message![warning.to_string(), advice];
        Self::new(WarningKind::Field(warning), message)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(formatter)
    }
}
