//! The rows of the benchmark. `Job::new` says how a command is written.

mod sequences;

use crate::measure::Sample;
use Target::{Floor, NoCliff, Ratio, Within};
use std::io;

/// The ratio that each row must reach on one thread.
const LEAST_ON_ONE_THREAD: f64 = 0.8;

#[derive(Clone, Copy)]
pub enum Target {
    /// The fastest peer's time over ours is at least this.
    Ratio(f64),
    /// No slower than GNU grep, and at most 1.2 times slower than ripgrep.
    NoCliff,
    /// At most this many times as long as the one peer, which does different work.
    Within(f64),
    /// At least 200 MB/s on `a.txt`.
    Floor,
}

pub struct Row {
    pub label: String,
    pub command: String,
    /// The likeliest to be fastest comes first, so that the others can be cut short.
    pub peers: Vec<String>,
    pub target: Target,
    /// The most memory that sgrep may use.
    pub max_mib: Option<u64>,
}

impl Row {
    /// Both `19-end` and `19` name the row `19-end`.
    pub fn is_named(&self, name: &str) -> bool {
        self.label == name || self.label.split('-').next() == Some(name)
    }

    /// Fails if sgrep's `sample` is empty. Only the worst cases may be: they are made to come close
    /// to a match everywhere, and never to be one.
    pub fn require_hits(&self, sample: &Sample) -> io::Result<()> {
        if sample.found || matches!(self.target, Floor) {
            return Ok(());
        }
        Err(io::Error::other(
            "sgrep found nothing, so agreeing would show nothing",
        ))
    }

    /// The same row with one thread for sgrep and for each peer, if it is one that is timed so.
    pub fn on_one_thread(&self) -> Option<Row> {
        let number: u32 = self.label.split('-').next()?.parse().ok()?;
        if !matches!(number, 4..=8 | 23..=45 | 50..=59) {
            return None;
        }
        let limited = |command: &String| {
            let command = command.replace("sgrep ", "sgrep -j1 ");
            command
                .replace("rg ", "rg -j1 ")
                .replace("ugrep ", "ugrep -J1 ")
        };
        let target = match self.target {
            Within(_) => Within(1.0 / LEAST_ON_ONE_THREAD),
            _ => Ratio(LEAST_ON_ONE_THREAD),
        };
        Some(Row {
            label: self.label.clone(),
            command: limited(&self.command),
            peers: self.peers.iter().map(limited).collect(),
            target,
            max_mib: self.max_mib,
        })
    }
}

pub fn all() -> Vec<Row> {
    let mut rows = main_rows();
    rows.extend(worst_case_rows());
    rows.extend(avx2_rows(&rows));
    rows.extend(scaling_rows());
    rows.extend(no_cliff_rows());
    rows.extend(packed_rows());
    rows.extend(many_hit_rows());
    rows.extend(sequences::screen_rows());
    rows.extend(sequences::question_rows());
    rows.extend(indicator_rows());
    rows.extend(thread_rows());
    rows
}

fn main_rows() -> Vec<Row> {
    let guide = "GAGTCCGAGCAGAAGAAGAA";
    vec![
        greps("1", "cat @genome.txt | sgrep -ob ATGAGCGG", Ratio(4.0)),
        row(
            "1-drain",
            "cat @genome.txt | sgrep -ob ATGAGCGG",
            &["cat @genome.txt | drain --drain"],
            Within(1.15),
        ),
        greps("2", "sgrep -ob ATGAGCGG @genome.txt", Ratio(4.0)),
        motif("3", "ATGAGCGG", "@genome.fa", 6.0),
        greps("4", "sgrep -c segfault @logs.txt", Ratio(1.0)),
        greps("5", "sgrep -ci timeout @logs.txt", Ratio(1.1)),
        greps("6", "sgrep -n INFO @logs.txt", Ratio(1.5)),
        greps(
            "7",
            r"sgrep -cE [0-9]{1,3}(\.[0-9]{1,3}){3}:[0-9]+ @logs.txt",
            Ratio(1.5),
        ),
        row(
            "72",
            "sgrep -c fail --and=user --not=root @logs.txt",
            &[
                "ugrep -c -e fail --and user --andnot root @logs.txt",
                "rg fail @logs.txt | rg user | rg -vc root",
            ],
            Ratio(2.0),
        ),
        greps("8", "sgrep -cFf @words10 @logs.txt", Ratio(1.0)),
        greps("9", "sgrep -cFf @ioc1000 @logs.txt", Ratio(5.0)),
        greps("10", "sgrep -cFf @ioc100000 @logs.txt", Ratio(10.0)),
        greps("11", "sgrep -cFf @ioc1000000 @logs.txt", Ratio(15.0)),
        row(
            "12",
            "sgrep --dna --bed -f @kmers @genome.fa",
            &["rg -obFf @kmers @genome.txt"],
            Ratio(20.0),
        ),
        motif("13", "GTGYCAGCMGCCGCGGTAA", "@genome.fa", 5.0),
        row(
            "14",
            &format!("sgrep --dna --bed -k 3 {guide} @genome.fa"),
            &[&format!("sassy search -k 3 -p {guide} @genome.fa")],
            Ratio(2.0),
        ),
        row(
            "15",
            "sgrep --dna --records AGATCGGAAGAGC @reads.fq",
            &[
                "sassy filter -k 0 -p AGATCGGAAGAGC @reads.fq",
                "seqkit grep -s -i -p AGATCGGAAGAGC @reads.fq",
            ],
            Ratio(8.0),
        ),
        row(
            "16",
            "sgrep --decompress -c segfault @logs.gz",
            &[
                "ugrep -z -c segfault @logs.gz",
                "rg -z -c segfault @logs.gz",
            ],
            Ratio(1.3),
        ),
        greps("17", "sgrep -rn PM_RESUME @tree", Ratio(1.0)),
        greps("18-literal", "sgrep short @line.txt", Ratio(0.9)),
        greps("18-regex", "sgrep -E s[a-z]+t|l.ne @line.txt", Ratio(0.9)),
    ]
}

/// Patterns that nearly match at every position. The peer is sgrep with shorter patterns.
fn worst_case_rows() -> Vec<Row> {
    let on_a_txt = |label, long: &str, short: &str| {
        row(
            label,
            &format!("sgrep {long} @a.txt"),
            &[&format!("sgrep {short} @a.txt")],
            Floor,
        )
    };
    vec![
        on_a_txt("19-end", "-c a{999}b!", "-c a{9}b!"),
        on_a_txt("19-start", "-c ba{999}!", "-c ba{9}!"),
        on_a_txt("19-middle", "-c a{500}ba{499}!", "-c a{5}ba{4}!"),
        on_a_txt("19-prefix", "-cFf @prefix1000", "-cFf @prefix100"),
    ]
}

/// Some of `rows` again, without AVX-512.
fn avx2_rows(rows: &[Row]) -> Vec<Row> {
    rows.iter()
        .filter(|row| ["2", "3", "9"].contains(&row.label.as_str()))
        .map(|row| Row {
            label: format!("{}-avx2", row.label),
            command: format!("SGREP_SIMD=avx2 {}", row.command),
            peers: row.peers.clone(),
            ..*row
        })
        .collect()
}

/// More input, more patterns, and another genome.
fn scaling_rows() -> Vec<Row> {
    let tenfold = format!("cat{} | sgrep -c segfault", " @logs.txt".repeat(10));
    vec![
        row(
            "20-tenfold",
            &tenfold,
            &["cat @logs.txt | sgrep -c segfault"],
            Within(11.0),
        ),
        row(
            "21-guides",
            "sgrep --dna -c --mismatches=2 -f @guides100 @chromosome.fa",
            &["sgrep --dna -c --mismatches=2 -f @guides10 @chromosome.fa"],
            Within(3.0),
        ),
        motif("22-genome", "TTAGGGTTCAGG", "@plasmodium.fa", 6.0),
    ]
}

/// Workloads next to the main ones, which must not be much slower than in other greps.
fn no_cliff_rows() -> Vec<Row> {
    const FIRST_LABEL: usize = 23;
    let commands = [
        "sgrep -cw user @logs.txt",
        "sgrep -v INFO @logs.txt",
        "sgrep -o blk_ @logs.txt",
        "sgrep -n -C2 Exception @logs.txt",
        "sgrep -c e @logs.txt",
        "sgrep -c Connection␣closed␣by␣remote␣host␣while␣reading␣the␣next␣response @logs.txt",
        "cat @logs.txt | sgrep -n error",
        "sgrep -cFf @words2 @logs.txt",
        "sgrep -cFf @words30 @logs.txt",
        "sgrep -ciFf @words100 @logs.txt",
        "sgrep -cwFf @words300 @logs.txt",
        "sgrep -cFf @mixed300 @logs.txt",
        "sgrep -cf @ioc1000 @logs.txt",
        "sgrep -ci ошибка @cyrillic.txt",
        r"sgrep -cwE о\w+ка @cyrillic.txt",
        "sgrep -cE [a-z]+␣failure;.*user=[a-z]+ @logs.txt",
        "sgrep -cE [A-Z]{4}[0-9]{3} @logs.txt",
        "sgrep -cE ^[0-9]+␣[0-9]+ @logs.txt",
        r"sgrep -oE [0-9]+\.[0-9]+\.[0-9]+\.[0-9]+ @logs.txt",
        r"sgrep -oP user=\K\w+ @logs.txt",
        "sgrep -obE GAATTC.{10,20}GGATCCAAA @genome.txt",
        "sgrep -rl return @tree",
        "sgrep -rnw static @tree",
    ];
    (FIRST_LABEL..)
        .zip(commands)
        .map(|(label, command)| greps(&label.to_string(), command, NoCliff))
        .collect()
}

/// Compressed files beside programs that only check them, and archives beside ugrep.
fn packed_rows() -> Vec<Row> {
    let beside_check =
        |label, command, check, ratio: f64| row(label, command, &[check], Within(1.0 / ratio));
    let archive = |label, file: &str| {
        let sgrep = format!("sgrep --archives -c segfault {file}");
        row(
            label,
            &sgrep,
            &[&format!("ugrep -z -c segfault {file}")],
            Ratio(1.3),
        )
    };
    vec![
        beside_check(
            "46",
            "sgrep --dna -c AGATCGGAAGAGC @reads.fq.gz",
            "igzip -t @reads.fq.gz",
            0.8,
        ),
        beside_check(
            "47",
            "sgrep --dna -c AGATCGGAAGAGC @reads.fq.bgz",
            "bgzip -@2 -t @reads.fq.bgz",
            0.7,
        ),
        beside_check(
            "48",
            "sgrep --decompress -c segfault @logs.gz",
            "igzip -t @logs.gz",
            0.8,
        ),
        archive("49-zip", "@logs.zip"),
        archive("49-tar", "@logs.tar.gz"),
    ]
}

/// Text with many hits, or with no good literal.
fn many_hit_rows() -> Vec<Row> {
    let mail = r"[A-Za-z0-9._%+-]+@[A-Za-z0-9.-]+\.[A-Za-z]{2,}";
    let uuid = "[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}";
    let repeated_word = r"\b(\w+)␣\1\b @english.txt";
    vec![
        text("50", r"sgrep -oE \w+ @english.txt", 2.0),
        text("51", "sgrep -oE [A-Za-z]{8,13} @english.txt", 1.5),
        text("52", &format!("sgrep -oE {mail} @logs.txt"), 1.5),
        text("53", &format!("sgrep -oiE {uuid} @logs.txt"), 1.5),
        text("54", r"sgrep -cP [^\x00-\x7F] @logs.txt", 1.5),
        text("55", "sgrep -c ^Jun @logs.txt", 1.1),
        row(
            "56",
            &format!("sgrep -cE {repeated_word}"),
            &[
                &format!("rg --no-unicode -cP {repeated_word}"),
                &format!("ugrep -cP {repeated_word}"),
            ],
            Ratio(1.5),
        ),
        text("57-c", "sgrep -cwFf @dictionary100000 @english.txt", 2.0),
        text("57-o", "sgrep -owFf @dictionary100000 @english.txt", 2.0),
        row(
            "58",
            "sgrep --tally -Pf @rules100 @english.txt",
            &["rg --no-unicode -cf @rules100 @english.txt"],
            Within(1.0 / 1.5),
        ),
        text("59-20000", "sgrep -cFf @hashes20000 @hashed20000", 2.0),
        text("59-500000", "sgrep -cFf @hashes500000 @hashed500000", 2.0),
        row(
            "60",
            "sgrep --which -Ef @shapes1000 @english.txt",
            &["sgrep -cEf @shapes1000 @english.txt"],
            Within(5.0),
        ),
    ]
}

/// A row beside the other greps, with and without their Unicode.
fn text(label: &str, command: &str, ratio: f64) -> Row {
    let mut row = greps(label, command, Ratio(ratio));
    let rg = for_ripgrep(command).replace("rg ", "rg --no-unicode ");
    row.peers
        .splice(0..0, [rg, command.replace("sgrep", "ugrep -U")]);
    row
}

fn indicator_rows() -> Vec<Row> {
    vec![
        row(
            "67",
            "sgrep -c --indicators @networks100000 @logs.txt",
            &["grepcidr -c -f @networks100000 @logs.txt"],
            Ratio(6.0),
        ),
        row(
            "68",
            "sgrep -c --indicators @ioc1000000 @logs.txt",
            &["sgrep -cFf @ioc1000000 @logs.txt"],
            Within(2.0),
        ),
    ]
}

/// Searches with many hits. The peer is sgrep with one thread.
fn thread_rows() -> Vec<Row> {
    let two_threads = |label, arguments: &str| {
        row(
            label,
            &format!("sgrep -j2 {arguments}"),
            &[&format!("sgrep -j1 {arguments}")],
            Ratio(1.6),
        )
    };
    vec![
        two_threads("threads-o", r"-oE \w+ @english.txt"),
        two_threads("threads-tally", "--tally -Ff @common100 @english.txt"),
    ]
}

/// Searches that no other tool does, and that are timed only beside an earlier sgrep.
pub fn without_peers() -> Vec<Row> {
    let alone = |label, command| row(label, command, &[], Ratio(1.0));
    vec![
        alone("tally-strings", "sgrep --tally -Ff @ioc1000000 @logs.txt"),
        alone(
            "tally-kmers",
            "sgrep --dna --tally -f @markers1000000 @short.fq",
        ),
    ]
}

fn row(label: &str, command: &str, peers: &[&str], target: Target) -> Row {
    Row {
        label: label.to_owned(),
        command: command.to_owned(),
        peers: peers.iter().map(|&peer| peer.to_owned()).collect(),
        target,
        max_mib: memory_limit(command),
    }
}

/// In MiB. Memory grows with the patterns, so of the long lists only the longest has a limit.
fn memory_limit(command: &str) -> Option<u64> {
    const LONG_LISTS: [&str; 13] = [
        "@ioc",
        "@barcodes",
        "@dictionary",
        "@rules",
        "@hashes",
        "@shapes",
        "@networks",
        "@kmers",
        "@prefix",
        "@guides100",
        "@words30",
        "@words100",
        "@mixed",
    ];
    if command.contains("@ioc1000000") {
        Some(143)
    } else if LONG_LISTS.iter().any(|name| command.contains(name)) {
        None
    } else {
        Some(16)
    }
}

/// A row that the other greps run with the same options.
fn greps(label: &str, command: &str, target: Target) -> Row {
    let rg = for_ripgrep(command);
    let ugrep = command.replace("sgrep", "ugrep");
    let grep = command.replace("sgrep", "grep");
    match target {
        NoCliff => row(label, command, &[&rg, &grep], target),
        _ => row(label, command, &[&rg, &ugrep, &grep], target),
    }
}

/// ripgrep does what `-E` and `-r` ask for by default, and gives those letters other meanings.
fn for_ripgrep(command: &str) -> String {
    let mut words = Vec::new();
    for word in command.replace("sgrep", "rg -uuu").split(' ') {
        let is_short_options = word.starts_with('-') && !word.starts_with("--");
        let word = if is_short_options {
            word.replace(['E', 'r'], "")
        } else {
            word.to_owned()
        };
        if word != "-" {
            words.push(word);
        }
    }
    words.join(" ")
}

/// A search for one motif on both strands, beside sassy and seqkit.
fn motif(label: &str, pattern: &str, file: &str, ratio: f64) -> Row {
    let sgrep = format!("sgrep --dna --bed {pattern} {file}");
    let sassy = format!("sassy search -k 0 -p {pattern} {file}");
    let seqkit = format!("seqkit locate --bed -i -d -p {pattern} {file}");
    row(label, &sgrep, &[&sassy, &seqkit], Ratio(ratio))
}
