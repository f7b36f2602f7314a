//! Draws what a case searches: files, standard input, long lists of files, or trees.

use super::case::{Case, Mode, Stdin};
use super::encoding::Encoding;
use super::pool::{self, Input, Pool, Tree};
use crate::random::Draw;
use crate::short_text::ShortText;
use fastrand::Rng;
use std::borrow::Cow;

#[rustfmt::skip]
const FILTERS: &[&str] = &[
    "--include=*.txt", "--exclude=*.log", "--exclude=1*", "--exclude-dir=skip", "--exclude-dir=a",
    "--exclude-from=globs",
];

/// Adds the operands, and returns the decoded contents of one of them to draw patterns from.
pub fn add<'a>(rng: &mut Rng, case: &mut Case, pool: &'a Pool) -> Cow<'a, [u8]> {
    let inputs = pool.inputs(case.mode);
    if rng.one_in(if case.large { 5 } else { 10 }) {
        let trees = if case.large {
            &inputs.large_trees
        } else {
            &inputs.small_trees
        };
        let tree = any(rng, trees);
        add_tree(rng, case, tree);
        let largest = tree.files.iter().max_by_key(|file| file.contents.len());
        return Cow::Borrowed(&largest.unwrap().contents);
    }
    if case.large {
        let input = any(rng, &inputs.large_files);
        add_input(rng, case, input);
        if case.operands.len() > 1 && rng.one_in(3) {
            case.operands
                .push(any(rng, &inputs.large_files).path.clone());
        }
        return Cow::Borrowed(&input.contents);
    }
    let input = write_small(rng, case, "one");
    add_input(rng, case, &input);
    Cow::Owned(input.contents)
}

fn any<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

/// Adds a tree to walk, or else its files one by one.
fn add_tree(rng: &mut Rng, case: &mut Case, tree: &Tree) {
    if rng.one_in(3) {
        case.operands = tree.files.iter().map(|file| file.path.clone()).collect();
        if rng.one_in(3) {
            case.operands
                .push(rng.pick(&["-", "-", "missing", "."]).to_owned());
            let path = write_small(rng, case, "one").path;
            case.stdin = Stdin::Pipe { path };
        }
        rng.shuffle(&mut case.operands);
    } else {
        case.push(rng.pick(&["-r", "-r", "-R", "-drecurse"]));
        case.operands.push(tree.path.clone());
    }
    if rng.one_in(3) {
        case.push(rng.pick(&["--archives", "--decompress"]));
    }
    if rng.one_in(4) {
        case.write_file("globs", "*.log\n2*\n");
        case.push(rng.pick(FILTERS));
    }
}

/// Adds `input` as a file or as standard input, sometimes with other operands around it.
fn add_input(rng: &mut Rng, case: &mut Case, input: &Input) {
    let path = input.path.clone();
    match rng.u8(..10) {
        0 | 1 => case.stdin = Stdin::Pipe { path },
        2 => {
            let can_skip = case.mode == Mode::Lines && input.encoding == Encoding::Plain;
            let most = if can_skip && rng.bool() {
                input.contents.len() / 30
            } else {
                0
            };
            let offset = rng.u64(..=most as u64);
            case.stdin = Stdin::File { path, offset };
        }
        _ => case.operands.push(path),
    }
    if rng.one_in(4) {
        if case.operands.is_empty() {
            case.operands.push("-".to_owned());
        }
        for name in ["two", "three"] {
            let other = write_small(rng, case, name);
            case.operands.push(other.path);
        }
        if rng.one_in(10) {
            case.operands.push(rng.pick(&["missing", "."]).to_owned());
        }
        rng.shuffle(&mut case.operands);
    }
    if input.encoding.is_archive() && !rng.one_in(8) {
        case.push("--archives");
        if rng.one_in(4) {
            case.write_file("globs", "*.log\n");
            case.push(rng.pick(FILTERS));
        }
    } else if case.mode == Mode::Lines {
        add_reading_options(rng, case, input);
    }
}

/// Usually adds the option that makes sense of the input. Sequence modes always decode.
fn add_reading_options(rng: &mut Rng, case: &mut Case, input: &Input) {
    if rng.one_in(8) {
        return;
    }
    match input.encoding {
        Encoding::Plain => {}
        Encoding::Utf16 => case.push("--decode"),
        _ => case.push(rng.pick(&["--decompress", "--decode"])),
    }
    let nuls = memchr::memchr_iter(0, &input.contents).take(3).count();
    if nuls == 3 {
        case.push("-z");
    }
}

/// Writes an input of this case's own.
pub fn write_small(rng: &mut Rng, case: &Case, name: &str) -> Input {
    use Encoding::{Bgzip, Bzip2, Gzip, GzippedTar, Plain, TruncatedGzip, TruncatedZip};
    use Encoding::{Utf16, Xz, Zip, Zstd};
    let contents = if case.mode == Mode::Lines && rng.bool() {
        let text = ShortText {
            non_ascii: rng.one_in(3),
            binary: rng.one_in(5),
        };
        text.draw(rng)
    } else {
        let most = rng.pick(&[300, 1000, 1000, 3000, 20_000]);
        let size = rng.usize(..most);
        pool::any_contents(rng, case.mode, size)
    };
    let encoding = if rng.one_in(15) {
        rng.pick(&[Gzip, Gzip, TruncatedGzip, Bgzip, Zstd, Xz, Bzip2, Utf16])
    } else if rng.one_in(20) {
        rng.pick(&[Zip, Zip, TruncatedZip, GzippedTar, GzippedTar])
    } else {
        Plain
    };
    case.write_file(name, encoding.encode(&contents));
    Input {
        path: name.to_owned(),
        contents,
        encoding,
    }
}
