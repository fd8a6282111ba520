//! The built-in shapes, written as `name:key=value,…`.

use arago_formats::parse_length;
use arago_fresnel::{Shape, Starshade};

use crate::failure::{Failure, Result, suggestion};

pub struct Builtin {
    pub name: &'static str,
    /// Each key with its default.
    keys: &'static [(&'static str, &'static str)],
    build: fn(&Keys) -> Result<Shape>,
}

pub const BUILTINS: [Builtin; 6] = [
    Builtin {
        name: "disc",
        keys: &[("radius", "1")],
        build: |keys| Ok(Shape::disc(keys.length("radius")?)?),
    },
    Builtin {
        name: "rectangle",
        keys: &[("width", "1"), ("height", "1")],
        build: |keys| {
            Ok(Shape::rectangle(
                keys.length("width")?,
                keys.length("height")?,
            )?)
        },
    },
    Builtin {
        name: "kite",
        keys: &[],
        build: |_| Ok(Shape::kite()),
    },
    Builtin {
        name: "koch",
        keys: &[("level", "5"), ("radius", "1")],
        build: |keys| {
            let level = if keys.text("level") == "inf" {
                u32::MAX
            } else {
                keys.number("level", "a whole number or inf")?
            };
            Ok(Shape::koch(level, keys.length("radius")?)?)
        },
    },
    Builtin {
        name: "hypergaussian",
        keys: &[
            ("a", "12.5"),
            ("b", "12.5"),
            ("power", "6"),
            ("radius", "31"),
            ("petals", "16"),
        ],
        build: |keys| {
            let shade = Starshade::hypergaussian(
                keys.length("a")?,
                keys.length("b")?,
                keys.number("power", "a number")?,
            );
            let shade = shade
                .radius(keys.length("radius")?)
                .petals(keys.number("petals", "a whole number")?);
            Ok(if keys.has_disc {
                shade
            } else {
                shade.without_disc()
            }
            .build()?)
        },
    },
    Builtin {
        name: "zone-plate",
        keys: &[("zones", "10"), ("radius", "1")],
        build: |keys| {
            Ok(Shape::zone_plate(
                keys.number("zones", "a whole number")?,
                keys.length("radius")?,
            )?)
        },
    },
];

/// The value of each key of one shape.
pub struct Keys {
    values: Vec<(&'static str, String)>,
    has_disc: bool,
}

impl Keys {
    fn text(&self, key: &str) -> &str {
        self.values
            .iter()
            .find(|(name, _)| *name == key)
            .map_or("", |(_, value)| value)
    }

    fn length(&self, key: &str) -> Result<f64> {
        parse_length(self.text(key)).map_err(|error| Failure::input(error).about(key))
    }

    fn number<T: std::str::FromStr>(&self, key: &str, kind: &str) -> Result<T> {
        self.text(key).parse().map_err(|_| {
            Failure::input(format!("{key} is '{}'; it must be {kind}", self.text(key)))
        })
    }
}

impl Builtin {
    /// The shape that `spec` names, and the text of its keys.
    pub fn find(spec: &str) -> Option<(&'static Self, &str)> {
        let (name, keys) = spec.split_once(':').unwrap_or((spec, ""));
        BUILTINS
            .iter()
            .find(|builtin| builtin.name == name)
            .map(|builtin| (builtin, keys))
    }

    /// The shape, and its specification in full. The flags for profiles apply to a shape that has petals.
    pub fn build(&self, text: &str, reading: &crate::args::ReadingArgs) -> Result<(Shape, String)> {
        let values = self
            .keys
            .iter()
            .map(|&(key, default)| (key, default.to_owned()))
            .collect();
        let (mut keys, mut given) = (
            Keys {
                values,
                has_disc: !reading.no_disc,
            },
            Vec::new(),
        );
        if keys.text("petals").is_empty() && (reading.petals.is_some() || reading.no_disc) {
            return Err(Failure::input(
                "--petals and --no-disc are for starshades, and this shape is not one",
            ));
        }
        let from_flag = reading.petals.map(|petals| format!("petals={petals}"));
        for setting in text
            .split(',')
            .filter(|setting| !setting.trim().is_empty())
            .chain(from_flag.as_deref())
        {
            let (key, value) = setting
                .split_once('=')
                .ok_or_else(|| Failure::input(format!("write '{setting}' as key=value")))?;
            let Some((key, slot)) = keys.values.iter_mut().find(|(name, _)| *name == key.trim())
            else {
                let names = self.keys.iter().map(|(name, _)| *name);
                let advice = if self.keys.is_empty() {
                    "it takes none".into()
                } else {
                    suggestion(key.trim(), names)
                };
                return Err(Failure::input(format!("there is no key '{key}'; {advice}")));
            };
            if given.contains(key) && slot != value.trim() {
                return Err(Failure::input(format!(
                    "{key} is given twice, as {slot} and as {value}"
                )));
            }
            given.push(*key);
            *slot = value.trim().to_owned();
        }
        let settings: Vec<String> = keys
            .values
            .iter()
            .map(|(key, value)| format!("{key}={value}"))
            .collect();
        Ok((
            (self.build)(&keys)?,
            format!("{}:{}", self.name, settings.join(","))
                .trim_end_matches(':')
                .to_owned(),
        ))
    }
}
