//! Typed settings, and the order in which they override each other.
//!
//! [`table`] lists them. From the weakest to the strongest, they come from their defaults, the
//! shape's file, the scene and the caller; [`Settings::over`] lays one layer on another.

pub(crate) mod choices;
pub(crate) mod key;
pub(crate) mod kinds;
pub(crate) mod table;
pub(crate) mod values;

use std::ffi::OsStr;
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::message::message;
use key::{Command, Fallback, Scope, Setting};
use kinds::{Kind, Parsed};
use table::for_all_settings;

macro_rules! define_settings {
    ($(
        #[doc = $help:literal]
        $variant:ident, $name:ident($argument:ty): $kind:ident { $($key:tt)* }
    )*) => {
        /// Settings apart from any shape, for a host that gets them as text.
        ///
        /// Code that knows its settings calls the methods of [`Setup`](crate::Setup) instead.
        ///
        /// ```
        /// use arago::{Setting, Settings, Setup};
        ///
        /// let mut settings = Settings::new();
        /// settings.set(Setting::Wavelength, "400nm:600nm:3")?;
        /// settings.set(Setting::Distance, "20cm")?;
        /// settings.set(Setting::Grid, "64x32")?;
        ///
        /// let fields = Setup::open("disc:radius=1mm").with(&settings).field()?;
        /// assert_eq!(fields.dimensions(), [3, 32, 64]);
        /// # Ok::<(), arago::Error>(())
        /// ```
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Settings {
            $(pub(crate) $name: Option<<kinds::$kind as Kind>::Value>,)*
        }

        impl Settings {
            /// Whether the setting has a value here.
            pub fn has(&self, setting: Setting) -> bool {
                match setting {
                    $(Setting::$variant => self.$name.is_some(),)*
                }
            }

            /// Whether it has a value, other than a switch that is off.
            pub(crate) fn is_active(&self, setting: Setting) -> bool {
                match setting {
                    $(Setting::$variant => {
                        self.$name.as_ref().is_some_and(kinds::$kind::is_active)
                    })*
                }
            }

            /// Gives the setting the value that it has in `other`, or none if it has none.
            fn copy(&mut self, setting: Setting, other: &Self) {
                match setting {
                    $(Setting::$variant => self.$name.clone_from(&other.$name),)*
                }
            }

            /// Parses, checks and stores a value, whatever else is set.
            pub(crate) fn parse(&mut self, setting: Setting, text: &OsStr) -> Parsed<()> {
                match setting {
                    $(Setting::$variant => {
                        let value = kinds::$kind::parse_os(text)?;
                        kinds::$kind::check(&value)?;
                        kinds::$kind::store(&mut self.$name, value);
                    })*
                }
                Ok(())
            }

            fn check_one(&self, setting: Setting) -> Parsed<()> {
                match setting {
                    $(Setting::$variant => self.$name.iter().try_for_each(kinds::$kind::check),)*
                }
            }
        }
    };
}

for_all_settings!(define_settings);

impl Settings {
    /// No settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a setting its value, written as on the command line: `500nm`, `64x32`, or `true` for
    /// a switch. A second value replaces the first, except that layers and outputs add up.
    ///
    /// # Errors
    /// If the text is not such a value, or a setting that excludes this one is set.
    pub fn set(&mut self, setting: Setting, text: impl AsRef<OsStr>) -> Result<()> {
        let mut changed = self.clone();
        let parsed = changed.parse(setting, text.as_ref());
        parsed.map_err(|problem| invalid(setting, problem))?;
        changed.refuse_rivals_of(setting)?;
        *self = changed;
        Ok(())
    }

    pub(crate) fn refuse_rivals_of(&self, setting: Setting) -> Result<()> {
        let Some(rival) = self.rival_of(setting) else {
            return Ok(());
        };
        let conflict = message![setting, " cannot go with ", rival, "; keep one of them"];
        Err(Error::setting(conflict))
    }

    /// A setting here that conflicts with the value of `setting`.
    pub(crate) fn rival_of(&self, setting: Setting) -> Option<Setting> {
        let mut rivals = setting.rivals();
        rivals.find(|&rival| self.is_active(setting) && self.is_active(rival))
    }

    /// Removes the settings that cannot go with `setting`.
    pub(crate) fn make_way_for(&mut self, setting: Setting) {
        for rival in setting.rivals() {
            self.copy(rival, &Self::new());
        }
    }

    /// Whether these settings set aside a weaker layer's value for `setting`: they have their own,
    /// or one that excludes it.
    pub(crate) fn overrides(&self, setting: Setting) -> bool {
        self.has(setting) || setting.rivals().any(|rival| self.has(rival))
    }

    /// These settings, and those of `weaker` that they do not override.
    pub(crate) fn over(&self, weaker: &Self) -> Self {
        let mut merged = self.clone();
        for setting in Setting::all().filter(|&setting| !self.overrides(setting)) {
            merged.copy(setting, weaker);
        }
        merged
    }

    fn only(&self, is_kept: impl Fn(Setting) -> bool) -> Self {
        let mut kept = Self::new();
        for setting in Setting::all().filter(|&setting| is_kept(setting)) {
            kept.copy(setting, self);
        }
        kept
    }

    /// Those that `command` takes.
    pub(crate) fn for_command(&self, command: Command) -> Self {
        self.only(|setting| setting.applies_to(command))
    }

    /// Those that say how to read a shape.
    pub(crate) fn for_reading(&self) -> Self {
        self.only(|setting| setting.key().scope == Scope::Reading)
    }

    /// The first setting that asks for something here, and for something else in `other`.
    pub(crate) fn first_departure_from(&self, other: &Self) -> Option<Setting> {
        let mut given = Setting::all().filter(|&setting| self.has(setting));
        given.find(|&setting| {
            let is_it = |candidate| candidate == setting;
            let matters = self.is_active(setting) || other.is_active(setting);
            matters && self.only(is_it) != other.only(is_it)
        })
    }

    /// The weakest layer.
    pub(crate) fn defaults() -> Result<Self> {
        let mut defaults = Self::new();
        for setting in Setting::all() {
            if let Fallback::Value(text) = setting.key().fallback {
                defaults.set(setting, text)?;
            }
        }
        Ok(defaults)
    }

    /// Checks that every value is in range.
    pub(crate) fn check(&self) -> Result<()> {
        for setting in Setting::all() {
            let checked = self.check_one(setting);
            checked.map_err(|problem| invalid(setting, problem))?;
        }
        Ok(())
    }

    /// The files to write.
    pub(crate) fn outputs(&self) -> &[PathBuf] {
        self.output.as_ref().map_or(&[], |paths| &paths.0)
    }

    /// The layers to read from a drawing.
    pub(crate) fn layers(&self) -> &[String] {
        self.layer.as_ref().map_or(&[], |names| &names.0)
    }
}

pub(crate) fn invalid(setting: Setting, problem: String) -> Error {
    Error::setting(message![setting, ": ", problem])
}

/// The value of a setting that a command cannot do without.
pub(crate) fn required<T>(setting: Setting, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| {
        let meaning = setting.key().help;
        Error::setting(message![setting, " is required. ", meaning])
    })
}
