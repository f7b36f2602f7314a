//! Resolves the options that choose files.

use crate::cli::parse::Arguments;
use crate::input::walk::names::Verdict;
use crate::input::walk::{Devices, Directories, Options};
use crate::list::read_file;
use bstr::ByteSlice;

pub fn resolve(arguments: &Arguments) -> Result<Options, String> {
    let mut options = Options::default();
    for given in &arguments.options {
        match given.id() {
            "recursive" => options.directories = Directories::Recurse,
            "dereference-recursive" => {
                (options.directories, options.follow_links) = (Directories::Recurse, true)
            }
            "directories" => {
                let actions = [
                    ("read", Directories::Read),
                    ("recurse", Directories::Recurse),
                    ("skip", Directories::Skip),
                ];
                let mut abbreviated = actions
                    .iter()
                    .filter(|(name, _)| name.as_bytes().starts_with(given.bytes()));
                options.directories = match (abbreviated.next(), abbreviated.next()) {
                    (Some(&(_, action)), None) => action,
                    _ => given.choice(&actions)?,
                };
            }
            "devices" => {
                let actions = [("read", Devices::Read), ("skip", Devices::Skip)];
                options.devices = given
                    .choice(&actions)
                    .map_err(|_| "unknown devices method")?;
            }
            "include" => options.files.push(given.bytes(), Verdict::Include),
            "exclude" => options.files.push(given.bytes(), Verdict::Exclude),
            "exclude-from" => {
                for line in read_file(given.bytes(), false)
                    .map_err(|error| error.to_string())?
                    .lines()
                    .map(<[u8]>::trim_ascii_end)
                    .filter(|line| !line.is_empty())
                {
                    options.files.push(line, Verdict::Exclude);
                }
            }
            "exclude-dir" => {
                let length = given
                    .bytes()
                    .iter()
                    .rposition(|&byte| byte != b'/')
                    .map_or(given.bytes().len().min(1), |last| last + 1);
                options
                    .folders
                    .push(&given.bytes()[..length], Verdict::Exclude);
            }
            _ => {}
        }
    }
    Ok(options)
}
