//! Whole records: mates, headers, names, tallies and colour.

use crate::inputs::{gzip, random_bases};
use crate::shell::{Shell, case, refused};

fn fastq(reads: &[(&str, &str)]) -> String {
    let record = |(name, bases): &(&str, &str)| {
        format!("@{name}\n{bases}\n+\n{}\n", "I".repeat(bases.len()))
    };
    reads.iter().map(record).collect()
}

/// `1` and `2` hold three pairs, and `both` holds them in turn.
fn shell_with_mates() -> Shell {
    let first = [("a/1", "GGAT"), ("b/1 x", "CCCC"), ("c/1", "CCCA")];
    let second = [("a/2", "GGAT"), ("b/2 y", "ATCC"), ("c/2", "CCCC")];
    let both: Vec<_> = (0..3).flat_map(|at| [first[at], second[at]]).collect();
    let shell = Shell::new();
    shell.write("1", fastq(&first));
    shell.write("2", fastq(&second));
    shell.write("2.gz", gzip(fastq(&second).as_bytes()));
    shell.write("both", fastq(&both));
    shell
}

#[test]
fn a_pair_is_selected_if_either_mate_has_a_hit() {
    let shell = shell_with_mates();
    for inputs in ["--paired 1 2", "--paired - 2.gz < 1", "--interleaved both"] {
        let search = |options: &str| format!("sgrep --dna {inputs} {options}");
        shell.check(&[
            case(search("-e GGAT | grep @")).stdout("@a/1\n@a/2\n@b/1 x\n@b/2 y\n"),
            case(search("-v -e GGAT")).stdout(fastq(&[("c/1", "CCCA"), ("c/2", "CCCC")])),
            case(search("-m1 -e GGAT | grep @")).stdout("@a/1\n@a/2\n"),
            case(search("-c -e GGAT")).stdout("2\n"),
            case(search("-q -e AAAA")).status(1),
            case(search("--tally -e GGAT -e CCCA -e AAAA")).stdout("2\tGGAT\n1\tCCCA\n0\tAAAA\n"),
            case(search("--ids -e c -e a/2 -c")).stdout("2\n"),
            case(search("--in-headers -e y | grep @")).stdout("@b/1 x\n@b/2 y\n"),
            case(search("-E -e '^CCCA$' --mate-output=out; cat out"))
                .stdout(fastq(&[("c/1", "CCCA"), ("c/2", "CCCC")])),
            case(search("--color=always -e CCA | sed -n 2p"))
                .stdout("C\x1B[01;31m\x1B[KCCA\x1B[m\x1B[K\n"),
        ]);
    }
    shell.check(&[
        case("sgrep --dna --paired -c GGAT 1 2 2 2.gz").stdout("1:2\n2:2\n"),
        case("sgrep --dna --paired --tally -H GGAT 1 2").stdout("2\tGGAT\t1\n"),
        case("sgrep --dna --paired AC <(printf '>a\nAC') <(printf '>a\nGG')")
            .stdout(">a\nAC\n>a\nGG"),
    ]);
}

#[test]
fn mates_out_of_step_are_an_error_after_the_pairs_before() {
    let first_pair = fastq(&[("a/1", "GGAT"), ("a/2", "GGAT")]);
    shell_with_mates().check(&[
        refused(
            "sgrep --dna --paired GGAT 1 <(sed 5,8d 2)",
            "1: pair 2: 'b/1' and 'c/2' are not mates",
        )
        .stdout(&first_pair),
        refused(
            "head -n 4 2 > short; sgrep --dna --paired GGAT 1 short",
            "1: pair 2: 'b/1' has no mate, since short ends before it",
        )
        .stdout(&first_pair),
        refused(
            "head -n 12 both | sgrep --dna --interleaved GGAT",
            "-: pair 2: 'b/1' has no mate",
        )
        .stdout(&first_pair),
        refused(
            "head -n 6 2 | sgrep --dna --paired GGAT 1 -",
            "-: line 6, record 2 (b/2): the record is cut short",
        )
        .stdout(&first_pair),
        refused("sgrep --dna --paired -c A 1 none", "none: No such file"),
        refused("sgrep --dna --paired A 1", "its inputs two at a time"),
        refused("sgrep --dna --paired A - -", "its inputs two at a time"),
    ]);
}

#[test]
fn the_second_mates_never_overwrite_an_input_or_get_lost() {
    let paired = "sgrep --dna --paired GGAT 1 2";
    shell_with_mates().check(&[
        refused(
            format!("ln 2 link; {paired} --mate-output=link"),
            "one of the inputs",
        ),
        case("wc -l < 2").stdout("12\n"),
        refused(
            format!("{paired} --mate-output=out > out"),
            "where the first mates go",
        ),
        #[cfg(target_os = "linux")]
        refused(
            format!("{paired} --mate-output=/dev/full > out"),
            "No space left",
        ),
        case(format!("{paired} --mate-output=out.gz > out")).stderr_has("written uncompressed"),
        refused(
            "sgrep --dna --records --mate-output=out A 1",
            "needs --paired",
        ),
    ]);
}

#[test]
fn mates_stay_in_step_through_pipes_and_across_blocks() {
    let bases = random_bases(1, 4_000_000);
    let mut rest = bases.as_str();
    let mut inputs = [String::new(), String::new(), String::new()];
    let mut kept = [String::new(), String::new(), String::new()];
    for pair in 0..9000 {
        let reads = [0, 1].map(|side| {
            let is_long = pair % 3000 == 7 + side;
            let length = if is_long { 300_000 } else { 20 + pair % 150 };
            let read = &rest[..length];
            rest = &rest[length..];
            (read, fastq(&[(&format!("r{pair}"), read)]))
        });
        let is_kept = reads.iter().all(|(read, _)| !read.starts_with("AC"));
        for (side, (_, record)) in reads.iter().enumerate() {
            for index in [side, 2] {
                inputs[index] += record;
                kept[index] += if is_kept { record } else { "" };
            }
        }
    }
    let shell = Shell::new();
    for (index, name) in ["1", "2", "both"].into_iter().enumerate() {
        shell.write(name, &inputs[index]);
        shell.write(&format!("{name}.kept"), &kept[index]);
    }
    let search = "timeout 60 sgrep --dna --strand=+ -vE '^AC'";
    let deal = "awk '{ print > (int((NR - 1) / 4) % 2 ? \"p2\" : \"p1\") }' both";
    shell.check(&[
        case(format!("{search} --paired 1 2 | cmp - both.kept")),
        case(format!(
            "cat both | {search} --interleaved --mate-output=out | cmp - 1.kept && cmp out 2.kept"
        )),
        case(format!(
            "mkfifo p1 p2; {deal} & {search} --paired p1 p2 | cmp - both.kept"
        )),
        // The answer does not wait for the rest of a pipe.
        case("mkfifo slow; exec 3<> slow; head -n 12 1 >&3; timeout 20 sgrep --dna --paired -q A slow 2"),
    ]);
}

#[test]
fn headers_are_searched_as_grep_would() {
    let shell = Shell::new();
    shell.write("f", ">a Heat shock\r\nAC\r\n>b shocking\nGT\n>shock\nAA\n");
    shell.write("q", "@a one\nAC\n+a\nII\n@b two\nGT\n+b two\nII\n");
    shell.write(
        "g",
        "LOCUS x 2 bp\nDEFINITION  Heat\n   shock gene.\nVERSION X1.1\n  /note=no\nORIGIN\n 1 ac\n//\n",
    );
    let count = |options: &str| case(format!("sgrep --dna --in-headers -c {options}"));
    shell.check(&[
        case("sgrep --dna --in-headers 'g$' f").stdout(">b shocking\nGT\n"),
        count("-w shock f").stdout("2\n"),
        count("-x shock f").stdout("1\n"),
        count("-iE '^a heat shock$|^B' f").stdout("2\n"),
        count("-vF . f").stdout("3\n"),
        count("AC f").stdout("0\n").status(1),
        count("two q").stdout("1\n"),
        count("-x 'X1.1 Heat shock gene.' g").stdout("1\n"),
        case("sgrep --dna --in-headers --tally -e k -e Heat f").stdout("3\tk\n1\tHeat\n"),
        refused(
            "sgrep --dna --in-headers --circular a f",
            "cannot be used with",
        ),
        refused("sgrep --dna -w A f", "--dna cannot be used with -w"),
        refused(
            "{ echo -n '>'; head -c 3000000 /dev/zero | tr '\\0' x; } | sgrep --dna --in-headers y",
            "passes the limit of 2 MiB",
        ),
    ]);
}

#[test]
fn a_list_of_files_has_nothing_between_its_names_on_any_number_of_threads() {
    let shell = Shell::new();
    let names: Vec<String> = (10..50).map(|number| format!("{number}.fa")).collect();
    for name in &names {
        shell.write(name, ">a\nACGTT\n");
    }
    let list = |threads| case(format!("sgrep -j{threads} --dna --records -lZ CGTT *.fa"));
    let expected = names.join("\0") + "\0";
    shell.check(&[list(1).stdout(&expected), list(3).stdout(&expected)]);
}

#[test]
fn a_tally_has_nothing_from_past_an_error_on_any_number_of_threads() {
    let shell = Shell::new();
    let short = ">short\nAAGGATCAA\n";
    let long = format!(">long\n{}GGATC{}\n", "A".repeat(99), "A".repeat(1 << 20));
    shell.write(
        "circles.fa",
        short.repeat(3) + &long + &short.repeat(200_000),
    );
    let tally = "sgrep --dna --circular --strand=+ --tally -E 'GGATC.*' circles.fa";
    shell.check_with_threads(&[case(tally)
        .stdout("3\tGGATC.*\n")
        .status(2)
        .stderr_has("record long")]);
}

#[test]
fn a_tally_counts_records_and_may_be_for_each_input() {
    let shell = shell_with_mates();
    shell.write("big", "a b a\n".repeat(500_000));
    shell.check_with_threads(&[
        case("sgrep --dna --tally --records -e CC -e AT 1 2").stdout("6\tCC\n3\tAT\n"),
        case("sgrep --dna --tally --records -H -e CCCA -e AT 1 2.gz")
            .stdout("1\tCCCA\t1\n1\tAT\t1\n0\tCCCA\t2.gz\n2\tAT\t2.gz\n"),
        case("sgrep --dna --tally --ids -e a/1 -e z 1").stdout("1\ta/1\n0\tz\n"),
        case("sgrep --tally -H -e 'a ' -e b big 1 big | tr '\t\n' ,/")
            .stdout("500000,a ,big/500000,b,big/0,a ,1/1,b,1/500000,a ,big/500000,b,big/"),
        case("sgrep --tally -H --json z 1")
            .stdout("{\"count\":0,\"name\":\"z\",\"pattern\":\"z\",\"path\":\"1\"}\n")
            .status(1),
        refused("sgrep --tally -H b none 1", "none: No such file").stdout("1\tb\t1\n"),
    ]);
}

#[test]
fn a_search_that_may_not_do_what_was_meant_says_so() {
    shell_with_mates().check(&[
        case("sgrep --dna --ids -c -e a -e z 1")
            .stdout("0\n")
            .status(1)
            .stderr_has(
                "never seen: 'a', 'z'; a final /1 or /2 is part of a name, except with --paired",
            ),
        case("sgrep --dna --ids -c 'b/1 z' 1")
            .stdout("1\n")
            .stderr_has("'b/1 z' was cut there; --in-headers"),
        case("sgrep --dna --circular GGATGG 1")
            .status(1)
            .stderr_has("a record is too short for a pattern"),
        case("sgrep --dna --fragments=5 GGAT 1")
            .status(1)
            .stderr_has("'GGAT' is shorter than that"),
        case("echo abcdefgh | sgrep --tally --fragments=4 -e abcdefXX -e abcdefYY")
            .stdout("1\tabcdefXX\n0\tabcdefYY\n")
            .stderr_has("counts only for the first"),
        case("echo abcdefgh | sgrep --tally --fragments=4 -e abcdX -e efghY")
            .stdout("1\tabcdX\n1\tefghY\n"),
    ]);
}

#[test]
fn rows_and_records_suit_their_readers() {
    Shell::new().check(&[
        case("printf '>a\nAC\n>\nAC\n> \nAC\n' | sgrep --dna --bed AC | cut -f 1")
            .stdout("a\nunnamed_2\nunnamed_3\n"),
        case(
            "printf '>a\nTGA\nCC\n' | GREP_COLORS=ms=1:ne sgrep --dna --records --color=always GAC",
        )
        .stdout(">a\nT\x1B[1mGA\x1B[m\n\x1B[1mC\x1B[mC\n"),
        case("echo abcdè | sgrep -o --fragments=4 abcdé").stdout("abcd\n"),
        case("echo Щabcd | sgrep -oi --fragments=4 ĩabcd").stdout("abcd\n"),
        case("echo abcè | sgrep --fragments=4 abcé").status(1),
    ]);
}
