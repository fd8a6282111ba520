//! Reports under `--json`, and the settings in result files. Both may gain fields.

use std::mem::discriminant;

use serde_json::Value;

use crate::tolerance::{Tolerance, agree_to_rounding};
use crate::{Check, require, text};

/// What a field must keep besides its type.
#[derive(Clone, Copy)]
enum Rule {
    Nothing,
    /// Its value, to rounding.
    Value,
    /// Its value, to this absolute error.
    Within(f64),
    /// Its value, or a lower one.
    AtMost,
    /// Its wording.
    Message,
}

pub fn compare_reports(stored: &Value, now: &Value, tolerance: Tolerance) -> Check {
    /// A share is an entry of the budget over their sum, which magnifies the error.
    const SHARE_ERROR: f64 = 1e-6;
    let rule = |key: &str| match key {
        "seconds" | "method" | "nodes" | "pieces" | "reference" => Some(Rule::Nothing),
        "largest_difference" => Some(Rule::Within(tolerance.field)),
        "min_intensity" | "max_intensity" | "min_contrast" | "max_contrast" | "nominal"
        | "mean" | "median" | "p90" | "p99" | "added" => Some(Rule::Within(tolerance.summary)),
        // A rounding floor may come down.
        "tolerance" => Some(Rule::AtMost),
        "share" => Some(Rule::Within(SHARE_ERROR)),
        "warnings" => Some(Rule::Message),
        _ => None,
    };
    compare("report", stored, now, Rule::Value, &rule)
}

pub fn compare_settings(stored: &Value, now: &Value) -> Check {
    // It holds the version.
    let rule = |key: &str| (key == "program").then_some(Rule::Nothing);
    compare("settings", stored, now, Rule::Value, &rule)
}

/// Compares settings that are still text.
pub fn compare_written_settings(stored: &str, now: &str) -> Check {
    let parse = |text| serde_json::from_str(text).map_err(|error| format!("settings: {error}"));
    compare_settings(&parse(stored)?, &parse(now)?)
}

/// A field for which `rule_for` has no rule takes that of its parent.
fn compare(
    place: &str,
    stored: &Value,
    now: &Value,
    rule: Rule,
    rule_for: &dyn Fn(&str) -> Option<Rule>,
) -> Check {
    let difference = || format!("{place} is {now}, and was {stored}");
    let is_same_type = discriminant(stored) == discriminant(now) && stored.is_f64() == now.is_f64();
    require(is_same_type, difference)?;
    match (stored, now, rule) {
        (Value::Object(fields), Value::Object(fields_now), _) => {
            for (key, stored) in fields {
                let place = format!("{place}.{key}");
                let now = fields_now
                    .get(key)
                    .ok_or_else(|| format!("{place} is gone"))?;
                compare(&place, stored, now, rule_for(key).unwrap_or(rule), rule_for)?;
            }
            Ok(())
        }
        (Value::Array(items), Value::Array(items_now), _) => {
            require(items.len() == items_now.len(), difference)?;
            for (index, (stored, now)) in items.iter().zip(items_now).enumerate() {
                compare(&format!("{place}[{index}]"), stored, now, rule, rule_for)?;
            }
            Ok(())
        }
        (_, _, Rule::Nothing) => Ok(()),
        (Value::String(stored), Value::String(now), Rule::Message) => {
            text::compare_message(stored, now)
        }
        _ if stored.is_f64() => {
            let was = stored.as_f64().unwrap();
            let is = now.as_f64().unwrap();
            let is_within = match rule {
                Rule::Within(error) => (is - was).abs() <= error,
                Rule::AtMost => is <= was,
                _ => false,
            };
            require(is_within || agree_to_rounding(was, is), difference)
        }
        _ => require(stored == now, difference),
    }
}
