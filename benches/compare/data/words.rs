//! Text in natural languages, and lists of words.

use super::common::{missing, read_gzip};
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

const GCIDE: &str = "/usr/share/dictd/gcide.dict.dz";
const ENGLISH_BYTES: usize = 100_000_000;

/// The text of the GCIDE dictionary, without its few bytes that are not UTF-8.
fn gcide() -> io::Result<String> {
    let bytes = read_gzip(Path::new(GCIDE), "dict-gcide")?;
    Ok(bytes.utf8_chunks().map(|chunk| chunk.valid()).collect())
}

/// Whole lines of the dictionary, repeated up to `ENGLISH_BYTES`.
pub fn english(out: &mut impl Write) -> io::Result<()> {
    let text = gcide()?;
    let mut written = 0;
    for line in text.lines().cycle() {
        written += line.len() + 1;
        if written > ENGLISH_BYTES {
            break;
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}

/// The dictionary's most frequent words of three or more small letters.
pub fn common_words(out: &mut impl Write, count: usize) -> io::Result<()> {
    let text = gcide()?;
    let mut frequencies: BTreeMap<&str, u32> = BTreeMap::new();
    for word in text.split_ascii_whitespace() {
        if word.len() >= 3 && word.bytes().all(|byte| byte.is_ascii_lowercase()) {
            *frequencies.entry(word).or_default() += 1;
        }
    }
    let mut words: Vec<(&str, u32)> = frequencies.into_iter().collect();
    words.sort_by_key(|&(_, frequency)| Reverse(frequency));
    for (word, _) in words.iter().take(count) {
        writeln!(out, "{word}")?;
    }
    Ok(())
}

/// `count` dictionary words of at least `min_length` small letters, one to a line.
pub fn random_words(
    out: &mut impl Write,
    count: usize,
    min_length: usize,
    rng: &mut Rng,
) -> io::Result<()> {
    let dictionary = std::fs::read_to_string("/usr/share/dict/words")
        .map_err(|_| missing("the dictionary", "wamerican"))?;
    let words: Vec<&str> = dictionary
        .lines()
        .filter(|word| word.len() >= min_length)
        .filter(|word| word.bytes().all(|byte| byte.is_ascii_lowercase()))
        .collect();
    writeln!(out, "{}", rng.choose_multiple(words, count).join("\n"))
}

/// `count` words of a large dictionary, the longest first.
pub fn dictionary(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    let all = std::fs::read_to_string("/usr/share/dict/american-english-huge")
        .map_err(|_| missing("the large dictionary", "wamerican-huge"))?;
    let mut words = rng.choose_multiple(all.lines(), count);
    words.sort_by_key(|word| Reverse(word.len()));
    writeln!(out, "{}", words.join("\n"))
}

/// Lines of made-up words in Cyrillic, with one real word in three cases of letters.
pub fn cyrillic(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    const VOCABULARY: usize = 20_000;
    const LINES: usize = 1_500_000;
    const WORDS_PER_LINE: usize = 11;
    let mut words: Vec<String> = Vec::new();
    for _ in 0..VOCABULARY {
        let length = rng.usize(2..10);
        words.push((0..length).map(|_| rng.char('а'..='я')).collect());
    }
    words.extend(["ошибка", "Ошибка", "ОШИБКА"].map(str::to_owned));
    for _ in 0..LINES {
        let line: Vec<&str> = (0..WORDS_PER_LINE)
            .map(|_| words[rng.usize(..words.len())].as_str())
            .collect();
        writeln!(out, "{}", line.join(" "))?;
    }
    Ok(())
}
