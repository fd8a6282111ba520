//! The values of settings, as lines of `name=value`.

#![no_main]

use arago::{Setting, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut settings = Settings::new();
    for line in String::from_utf8_lossy(bytes).lines() {
        if let Some((name, value)) = line.split_once('=')
            && let Some(setting) = Setting::named(name)
            && let Err(error) = settings.set(setting, value)
        {
            assert!(!error.settings().is_empty(), "{error}");
        }
    }
});
