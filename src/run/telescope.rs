//! The settings of the commands that put a telescope behind the shape.

use arago_formats::format_length;
use arago_study::Telescope;
use serde_json::Value;

use crate::error::Result;
use crate::report::Report;
use crate::settings::key::Setting;
use crate::settings::{Settings, required};

/// The two diameters of a round pupil, in metres.
pub struct PupilSize {
    pub diameter: f64,
    obscuration: f64,
}

impl PupilSize {
    pub fn of(settings: &Settings) -> Result<Self> {
        Ok(Self {
            diameter: required(Setting::Telescope, settings.telescope)?,
            obscuration: required(Setting::Obscuration, settings.obscuration)?,
        })
    }

    pub fn telescope(&self) -> Result<Telescope> {
        Ok(Telescope::new(self.diameter)?.obscuration(self.obscuration)?)
    }

    pub fn describe(&self, report: &mut Report) {
        let mut text = format!("{} across", format_length(self.diameter));
        if self.obscuration > 0.0 {
            text += &format!(", less {}", format_length(self.obscuration));
        }
        report.line("telescope", text);
    }

    /// Adds them to the settings that a result records.
    pub fn record(&self, record: &mut Value) {
        record["telescope"] = self.diameter.into();
        record["obscuration"] = self.obscuration.into();
    }
}
