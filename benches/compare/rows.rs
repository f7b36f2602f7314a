//! The workloads. `Job::new` says how a command is written.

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
    pub most_mib: Option<u64>,
}

fn row(label: &str, command: &str, peers: &[&str], target: Target) -> Row {
    let many_patterns = [
        "@ioc",
        "@kmers",
        "@prefix",
        "@guides100",
        "@words30",
        "@words100",
        "@mixed",
    ]
    .iter()
    .any(|name| command.contains(name));
    let most_mib = if command.contains("@ioc1000000") {
        Some(143)
    } else {
        (!many_patterns).then_some(16)
    };
    Row {
        label: label.to_owned(),
        command: command.to_owned(),
        peers: peers.iter().map(|&peer| peer.to_owned()).collect(),
        target,
        most_mib,
    }
}

/// A row that the other greps run with the same options.
fn greps(label: &str, command: &str, target: Target) -> Row {
    let without_letter = |word: &str, letter| {
        if word.starts_with('-') && !word.starts_with("--") {
            word.replace(letter, "")
        } else {
            word.to_owned()
        }
    };
    let rg = command
        .replace("sgrep", "rg -uuu")
        .split(' ')
        .map(|word| without_letter(word, ['E', 'r']))
        .filter(|word| word != "-")
        .collect::<Vec<_>>()
        .join(" ");
    let (ugrep, grep) = (
        command.replace("sgrep", "ugrep"),
        command.replace("sgrep", "grep"),
    );
    if let Target::NoCliff = target {
        row(label, command, &[&rg, &grep], target)
    } else {
        row(label, command, &[&rg, &ugrep, &grep], target)
    }
}

fn motif(label: &str, pattern: &str, file: &str, ratio: f64) -> Row {
    let peers = [
        format!("sassy search -k 0 -p {pattern} {file}"),
        format!("seqkit locate --bed -i -d -p {pattern} {file}"),
    ];
    row(
        label,
        &format!("sgrep --dna --bed {pattern} {file}"),
        &[&peers[0], &peers[1]],
        Target::Ratio(ratio),
    )
}

/// A row that compares two threads with one.
fn two_threads(label: &str, arguments: &str) -> Row {
    row(
        label,
        &format!("sgrep -j2 {arguments}"),
        &[&format!("sgrep -j1 {arguments}")],
        Target::Ratio(1.6),
    )
}

pub fn all() -> Vec<Row> {
    use Target::{Floor, NoCliff, Ratio, Within};
    let guide = "GAGTCCGAGCAGAAGAAGAA";
    let tenfold = format!("cat{} | sgrep -c segfault", " @logs.txt".repeat(10));
    let mut rows = vec![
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
    ];
    for (shape, short, long) in [
        ("end", "a{9}b", "a{999}b"),
        ("start", "ba{9}", "ba{999}"),
        ("middle", "a{5}ba{4}", "a{500}ba{499}"),
    ] {
        rows.push(row(
            &format!("19-{shape}"),
            &format!("sgrep -c {long}! @a.txt"),
            &[&format!("sgrep -c {short}! @a.txt")],
            Floor,
        ));
    }
    rows.push(row(
        "19-prefix",
        "sgrep -cFf @prefix1000 @a.txt",
        &["sgrep -cFf @prefix100 @a.txt"],
        Floor,
    ));
    let capped = |base: &Row| Row {
        label: format!("{}-avx2", base.label),
        command: format!("SGREP_SIMD=avx2 {}", base.command),
        peers: base.peers.clone(),
        ..*base
    };
    rows.extend(
        rows.iter()
            .filter(|row| ["2", "3", "9"].contains(&row.label.as_str()))
            .map(capped)
            .collect::<Vec<_>>(),
    );
    rows.extend([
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
    ]);
    let cliffs = [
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
    rows.extend(
        (23..)
            .zip(cliffs)
            .map(|(label, command)| greps(&label.to_string(), command, NoCliff)),
    );
    rows.push(two_threads("threads-o", r"-oE \w+ @english.txt"));
    rows.push(two_threads(
        "threads-tally",
        "--tally -Ff @common100 @english.txt",
    ));
    rows
}

pub const ALGORITHMS: [&str; 8] = [
    "auto",
    "kmp",
    "aho-corasick",
    "boyer-moore",
    "horspool",
    "karp-rabin",
    "z",
    "naive",
];

/// A heading, and the arguments that follow `--algorithm`.
pub const ALGORITHM_WORKLOADS: [(&str, &str); 5] = [
    (
        "DNA, 8 bases, 70 MB",
        "-c --offsets ATGAGCGG @chromosome.txt",
    ),
    (
        "DNA, 64 bases",
        "-c --offsets GTGCCAGCAGCCGCGGTAATACGGAGGGTGCAAGCGTTAATCGGAATTACTGGGCGTAAAGCGC @chromosome.txt",
    ),
    (
        "Logs, 22 bytes, 500 MB",
        "-c authentication␣failure @logs.txt",
    ),
    ("`a{31}b` in 100 MB of `a`", "-c a{31}b! @a.txt"),
    ("`ba{31}` in the same", "-c ba{31}! @a.txt"),
];
