//! A scene's settings are flags. They are added to the command line wherever it is silent, and parsed with it.

use std::error::Error;
use std::ffi::OsString;
use std::path::Path;

use arago_formats::{Entry, SceneValue, read_scene};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, CommandFactory, Parser};

use super::{SHAPE_KEYS, Table, as_text, is_scene};
use crate::args::Cli;
use crate::failure::{Result, suggestion};

/// Flags that belong to one run, not to the scene.
const NOT_SETTINGS: [&str; 7] = [
    "output", "json", "help", "threads", "resume", "shard", "no-disc",
];
/// Flags that name a file, whose path a scene gives from its own folder.
const FILES: [&str; 2] = ["points", "tilts"];

fn setting_name(arg: &Arg) -> Option<&str> {
    arg.get_long()
        .filter(|name| !NOT_SETTINGS.contains(name) && !SHAPE_KEYS.contains(name))
}

/// The flags of any command that a scene may set.
pub(super) fn setting_names() -> Vec<String> {
    let command = Cli::command();
    let mut names: Vec<String> = command
        .get_subcommands()
        .flat_map(Command::get_arguments)
        .filter_map(setting_name)
        .map(Into::into)
        .collect();
    names.sort();
    names.dedup();
    names
}

/// Parses the program's arguments, or ends it with clap's message.
pub fn parse_command_line() -> Result<Cli> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if words.iter().any(|word| is_scene(Path::new(word))) {
        let mut command = Cli::command().ignore_errors(true);
        let matches = command.try_get_matches_from_mut(&words).unwrap_or_default();
        let chosen = matches
            .subcommand()
            .and_then(|(name, matches)| Some((command.find_subcommand(name)?, matches)));
        if let Some((command, matches)) = chosen {
            let after_name = words
                .iter()
                .position(|word| word == command.get_name())
                .map_or(words.len(), |place| place + 1);
            words.splice(after_name..after_name, flags_from_scene(command, matches)?);
        }
    }
    Ok(Cli::parse_from(words))
}

fn flags_from_scene(command: &Command, matches: &ArgMatches) -> Result<Vec<OsString>> {
    let spec = matches.try_get_one::<String>("shape").ok().flatten();
    let Some(path) = spec.map(Path::new).filter(|path| is_scene(path)) else {
        return Ok(Vec::new());
    };
    let section = read_scene(path)?;
    let table = Table {
        path,
        section: &section,
    };
    let is_typed =
        |arg: &&Arg| matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
    let excludes = |a: &Arg, b: &Arg| a == b || command.get_arg_conflicts_with(a).contains(&b);

    let (mut words, mut taken) = (Vec::new(), Vec::<(&Arg, &Entry)>::new());
    for (arg, name) in command
        .get_arguments()
        .filter_map(|arg| Some((arg, setting_name(arg)?)))
    {
        let is_overridden = command
            .get_arguments()
            .filter(is_typed)
            .any(|typed| excludes(arg, typed) || excludes(typed, arg));
        let Some(entry) = table.get(name).filter(|_| !is_overridden) else {
            continue;
        };
        if entry.value != SceneValue::Flag(false) {
            if let Some((_, other)) = taken
                .iter()
                .find(|(other, _)| excludes(arg, other) || excludes(other, arg))
            {
                let problem = format!(
                    "{name} cannot go with {} on line {}; keep one of them",
                    other.key, other.line
                );
                return Err(table.fault(entry.line, problem));
            }
            taken.push((arg, entry));
        }
        if !arg.get_action().takes_values() {
            let opposite = [("aperture", "occulter"), ("occulter", "aperture")]
                .into_iter()
                .find(|pair| pair.0 == name && table.get(pair.1).is_none());
            words.extend(
                if table.flag(entry)? {
                    Some(name)
                } else {
                    opposite.map(|pair| pair.1)
                }
                .map(|name| format!("--{name}").into()),
            );
            continue;
        }
        words.push(flag_with_value(table, entry, command, arg, name)?.into());
    }
    Ok(words)
}

/// The entry as `--name=value`, if the flag accepts it.
fn flag_with_value(
    table: Table,
    entry: &Entry,
    command: &Command,
    arg: &Arg,
    name: &str,
) -> Result<String> {
    let fault = |problem: String| table.fault(entry.line, problem);
    let text = as_text(&entry.value)
        .ok_or_else(|| fault(format!("{name} takes a number, a text in quotes or a list")))?;
    let text = match (name, &entry.value) {
        ("grid", SceneValue::List(_)) => text.replace(',', "x"),
        _ if FILES.contains(&name) => table
            .path
            .with_file_name(text)
            .to_string_lossy()
            .into_owned(),
        _ => text,
    };
    // Alone, the flag shows whether its value is at fault, and the error can have the line.
    let word = format!("--{name}={text}");
    match Cli::try_parse_from(["arago", command.get_name(), &word]) {
        Err(error) if error.kind() == ErrorKind::InvalidValue => {
            let choices = arg.get_possible_values();
            let advice = suggestion(&text, choices.iter().map(|choice| choice.get_name()));
            Err(fault(format!("{name}: there is no '{text}'; {advice}")))
        }
        Err(error) if error.kind() == ErrorKind::ValueValidation => Err(fault(format!(
            "{name}: {}",
            error.source().unwrap_or(&error)
        ))),
        _ => Ok(word),
    }
}
