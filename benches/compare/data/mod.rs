//! Builds each data set when a row first needs it. All randomness is seeded.

use bstr::ByteSlice;
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

const GENOMES: &str = "/usr/share/doc/smalt/test/data";
const LOG_BYTES: usize = 500_000_000;
const GCIDE: &str = "/usr/share/dictd/gcide.dict.dz";
const ENGLISH_BYTES: usize = 100_000_000;

fn missing(what: &str, package: &str) -> io::Error {
    io::Error::other(format!("{what} is missing: install Debian's {package}"))
}

/// The bases of a compressed FASTA file from `smalt-examples`.
fn bases(file: &str) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let packed =
        File::open(Path::new(GENOMES).join(file)).map_err(|_| missing(file, "smalt-examples"))?;
    flate2::read::MultiGzDecoder::new(packed).read_to_end(&mut text)?;
    Ok(text
        .lines()
        .filter(|line| !line.starts_with(b">"))
        .flatten()
        .copied()
        .collect())
}

fn chromosome() -> io::Result<Vec<u8>> {
    bases("hs37chrXtrunc.fa.gz")
}

fn fasta(out: &mut impl Write, bases: &[u8], copies: usize) -> io::Result<()> {
    for copy in 1..=copies {
        writeln!(out, ">copy{copy}")?;
        bases
            .chunks(60)
            .try_for_each(|line| out.write_all(line).and_then(|()| out.write_all(b"\n")))?;
    }
    Ok(())
}

/// Stretches of the chromosome that have no N.
fn draws<'a>(bases: &'a [u8], length: usize, rng: &'a mut Rng) -> impl Iterator<Item = &'a [u8]> {
    std::iter::repeat_with(move || &bases[rng.usize(..bases.len() - length)..][..length])
        .filter(|drawn| !drawn.contains(&b'N'))
}

fn dictionary(lengths: impl Fn(usize) -> bool) -> io::Result<Vec<String>> {
    let text = fs::read_to_string("/usr/share/dict/words")
        .map_err(|_| missing("the dictionary", "wamerican"))?;
    let plain =
        |word: &&str| lengths(word.len()) && word.bytes().all(|byte| byte.is_ascii_lowercase());
    Ok(text.lines().filter(plain).map(str::to_owned).collect())
}

fn letters(rng: &mut Rng, alphabet: &[u8], length: usize) -> String {
    (0..length)
        .map(|_| char::from(alphabet[rng.usize(..alphabet.len())]))
        .collect()
}

fn address(rng: &mut Rng) -> String {
    format!(
        "{}.{}.{}.{}",
        rng.u8(1..),
        rng.u8(..),
        rng.u8(..),
        rng.u8(..)
    )
}

/// The real logs in `SGREP_BENCH_LOGS`, or else made-up ones.
fn seed_logs(rng: &mut Rng) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    if let Some(folder) = std::env::var_os("SGREP_BENCH_LOGS") {
        let paths: BTreeSet<PathBuf> = fs::read_dir(folder)?
            .flatten()
            .map(|entry| entry.path())
            .collect();
        for path in paths
            .iter()
            .filter(|path| path.extension().is_some_and(|extension| extension == "log"))
        {
            fs::read(path)?
                .lines()
                .try_for_each(|line| text.write_all(&[line, b"\n"].concat()))?;
        }
        return if text.is_empty() {
            Err(io::Error::other("SGREP_BENCH_LOGS holds no .log file"))
        } else {
            Ok(text)
        };
    }
    let events = [
        "accepted connection from",
        "Timeout while waiting for",
        "served block to",
        "authentication failure for",
    ];
    for line in 0..30_000 {
        let (level, event) = (
            ["INFO", "INFO", "WARN", "DEBUG", "ERROR"][rng.usize(..5)],
            events[rng.usize(..events.len())],
        );
        let (time, peer) = (
            format!("{:02}:{:02}:{:02}", line / 3600, line / 60 % 60, line % 60),
            address(rng),
        );
        writeln!(
            text,
            "2024-03-01 {time} {level} [worker-{}] {event} {peer}:{} request={}",
            rng.u8(..),
            rng.u16(..),
            rng.u64(..)
        )?;
    }
    Ok(text)
}

fn logs(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    let (seed, mut digits) = (seed_logs(rng)?, *b"0123456789");
    for start in (0..LOG_BYTES).step_by(seed.len()) {
        let copy: Vec<u8> = seed
            .iter()
            .map(|&byte| {
                if byte.is_ascii_digit() {
                    digits[usize::from(byte - b'0')]
                } else {
                    byte
                }
            })
            .collect();
        let wanted = &copy[..copy.len().min(LOG_BYTES - start)];
        out.write_all(&wanted[..wanted.rfind_byte(b'\n').map_or(0, |end| end + 1)])?;
        rng.shuffle(&mut digits);
    }
    Ok(())
}

fn indicators(out: &mut impl Write, count: usize, rng: &mut Rng) -> io::Result<()> {
    let seed = seed_logs(rng)?;
    let is_address = |word: &&[u8]| {
        word.len() > 10
            && word
                .split_str(".")
                .filter(|part| (1..4).contains(&part.len()))
                .count()
                == 4
    };
    let real: BTreeSet<&[u8]> = seed
        .split(|byte| !byte.is_ascii_digit() && *byte != b'.')
        .filter(is_address)
        .collect();
    let real = rng.choose_multiple(real, 5);
    real.iter()
        .try_for_each(|address| writeln!(out, "{}", address.as_bstr()))?;
    for _ in real.len()..count {
        let length = rng.usize(5..14);
        match rng.u8(..10) {
            0..4 => writeln!(out, "{}", address(rng))?,
            4..7 => writeln!(out, "{}", letters(rng, b"0123456789abcdef", 32))?,
            _ => writeln!(
                out,
                "{}.{}",
                letters(rng, b"abcdefghijklmnopqrstuvwxyz", length),
                ["com", "net", "org", "ru", "info"][rng.usize(..5)]
            )?,
        }
    }
    Ok(())
}

/// Lines of made-up words in Cyrillic, some capitalised.
fn cyrillic(out: &mut impl Write, rng: &mut Rng) -> io::Result<()> {
    let mut words: Vec<String> = (0..20_000)
        .map(|_| (0..rng.usize(2..10)).map(|_| rng.char('а'..='я')).collect())
        .collect();
    words.extend(["ошибка", "Ошибка", "ОШИБКА"].map(str::to_owned));
    (0..1_500_000).try_for_each(|_| {
        writeln!(
            out,
            "{}",
            [(); 11]
                .map(|()| words[rng.usize(..words.len())].as_str())
                .join(" ")
        )
    })
}

/// The text of the GCIDE dictionary, without its few bytes that are not UTF-8.
fn gcide() -> io::Result<String> {
    let compressed = File::open(GCIDE).map_err(|_| missing("English text", "dict-gcide"))?;
    let mut bytes = Vec::new();
    flate2::read::MultiGzDecoder::new(compressed).read_to_end(&mut bytes)?;
    Ok(<[u8]>::utf8_chunks(&bytes)
        .map(|chunk| chunk.valid())
        .collect())
}

/// Whole lines of the dictionary, repeated up to `ENGLISH_BYTES`.
fn english(out: &mut impl Write) -> io::Result<()> {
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
fn common_words(out: &mut impl Write, count: usize) -> io::Result<()> {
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

fn write(name: &str, folder: &Path, out: &mut impl Write) -> io::Result<()> {
    let rng = &mut Rng::with_seed(name.bytes().map(u64::from).sum());
    let kind = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let count = name[kind.len()..].parse().unwrap_or(0);
    let words = |rng: &mut Rng, lengths: fn(usize) -> bool| {
        Ok::<_, io::Error>(rng.choose_multiple(dictionary(lengths)?, count).join("\n"))
    };
    match kind {
        "genome.fa" => fasta(out, &chromosome()?, 7),
        "chromosome.fa" => fasta(out, &chromosome()?, 1),
        "plasmodium.fa" => fasta(out, &bases("genome_1.fa.gz")?, 20),
        "genome.txt" => out
            .write_all(&chromosome()?.repeat(7))
            .and_then(|()| writeln!(out)),
        "chromosome.txt" => out.write_all(&chromosome()?).and_then(|()| writeln!(out)),
        "reads.fq" => (1..=1_200_000)
            .zip(draws(&chromosome()?, 150, &mut rng.fork()))
            .try_for_each(|(number, read)| {
                writeln!(
                    out,
                    "@read.{number}/1\n{}\n+\n{}",
                    read.as_bstr(),
                    letters(rng, b"#,5:<?@ABCDEFFFGHIIJ", 150)
                )
            }),
        "kmers" | "guides" => {
            let (bases, (length, count)) = (
                chromosome()?,
                if kind == "kmers" {
                    (24, 10_000)
                } else {
                    (20, count)
                },
            );
            let varied =
                |drawn: &&[u8]| drawn.windows(3).collect::<BTreeSet<_>>().len() * 3 >= length * 2;
            draws(&bases, length, rng)
                .filter(varied)
                .take(count)
                .try_for_each(|drawn| writeln!(out, "{}", drawn.as_bstr()))
        }
        "logs.txt" => logs(out, rng),
        "logs.gz" => {
            let mut packer = flate2::write::GzEncoder::new(out, flate2::Compression::default());
            io::copy(
                &mut File::open(ensure("logs.txt", folder)?)?.take(200_000_000),
                &mut packer,
            )?;
            packer.finish().map(drop)
        }
        "ioc" => indicators(out, count, rng),
        "words" => writeln!(out, "{}", words(rng, |length| length >= 8)?),
        "mixed" => writeln!(out, "{}\nqz", words(rng, |length| length >= 5)?),
        "english.txt" => english(out),
        "common" => common_words(out, count),
        "cyrillic.txt" => cyrillic(out, rng),
        "line.txt" => writeln!(out, "one short line of text"),
        "a.txt" => writeln!(out, "{}", "a".repeat(100_000_000)),
        "prefix" => {
            (0..1000).try_for_each(|number| writeln!(out, "{}b{number}", "a".repeat(count)))
        }
        _ => Err(io::Error::other(format!("there is no recipe for {name}"))),
    }
}

/// The path of a data set, built if need be.
pub fn ensure(name: &str, folder: &Path) -> io::Result<PathBuf> {
    let (path, unfinished) = (folder.join(name), folder.join(format!("{name}.unfinished")));
    if path.exists() {
        return Ok(path);
    }
    eprintln!("building {name}");
    if name == "tree" {
        let mut sources = fs::read_dir("/usr/src")
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let archive =
            sources.find(|path| path.to_string_lossy().contains("linux-source") && path.is_file());
        let archive = archive.ok_or_else(|| missing("the kernel's source", "linux-source"))?;
        fs::create_dir_all(&unfinished)?;
        if !Command::new("tar")
            .arg("xf")
            .arg(archive)
            .arg("-C")
            .arg(&unfinished)
            .status()?
            .success()
        {
            return Err(io::Error::other(
                "the kernel's source could not be unpacked",
            ));
        }
    } else {
        let mut out = BufWriter::with_capacity(1 << 20, File::create(&unfinished)?);
        write(name, folder, &mut out)?;
        out.flush()?;
    }
    fs::rename(unfinished, &path).map(|()| path)
}
