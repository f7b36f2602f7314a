//! sgrep's own options for text.

use crate::shell::{Shell, case};

#[test]
fn offsets_tally_and_which_show_every_occurrence() {
    Shell::new().write("f", "abbba\nno\nbb 12 345\n").check(&[
        case("sgrep --offsets bb f").stdout("1\t3\tbb\n2\t4\tbb\n9\t11\tbb\n"),
        case("sgrep --offsets -nH -m2 -e bbb -e b f").stdout("f\t1\t1\t2\tb\nf\t1\t1\t4\tbbb\n"),
        case("sgrep --offsets -c bb f").stdout("3\n"),
        case("sgrep --offsets -w -E -e '[0-9]+' -e bb f")
            .stdout("9\t11\tbb\n12\t14\t[0-9]+\n15\t18\t[0-9]+\n"),
        case("sgrep --offsets -E 'bb|b' f | head -2").stdout("1\t3\tbb|b\n3\t4\tbb|b\n"),
        case("echo aybabtuabaayb | sgrep --tally -e{bab,abc,a,bt,b,yb,abtu,ab} | cut -f1 | xargs")
            .stdout("1 0 5 1 4 2 1 2\n"),
        case("sgrep --tally -e bb -e 'n.' -e bb f f").stdout("6\tbb\n2\tn.\n6\tbb\n"),
        case("sgrep --tally zz f").stdout("0\tzz\n").status(1),
        case("sgrep --tally -ix -e NO -e n -e{1..20} f | head -2").stdout("1\tNO\n0\tn\n"),
        case("echo 1.1.1.1 1é1 | sgrep --tally -e 1.1 -e{50..70} | head -1").stdout("3\t1.1\n"),
        case("sgrep --which -n -e '[0-9]' -e bb f").stdout("1:bb\tabbba\n3:[0-9],bb\tbb 12 345\n"),
        case("printf 'a\\tb\\0\\n' | sgrep --offsets $'a\\tb'").stdout("0\t3\ta\\tb\n"),
        case("cp f $'a\\nb'; sgrep --offsets -H no a?b").stdout("a\\nb\t6\t8\tno\n"),
    ]);
}

#[test]
fn an_excerpt_never_cuts_a_character() {
    Shell::new().check(&[
        case("echo 'ééxéé' | sgrep --excerpt=3 x").stdout("4:éxé\n"),
        case("printf 'one\\nax\\nthree\\n' | sgrep --excerpt -n x").stdout("2:5:ax\n"),
        case("echo xax | sgrep --excerpt=0 x").stdout("0:x\n2:x\n"),
    ]);
}

#[test]
fn json_has_one_object_for_each_row_or_line() {
    Shell::new().write("f", "x\nan \"a\"\n").check(&[
        case("sgrep --json an f").stdout(
            "{\"path\":\"f\",\"line\":2,\"offset\":2,\"text\":\"an \\\"a\\\"\",\
             \"matches\":[{\"start\":2,\"end\":4,\"name\":\"an\",\"pattern\":\"an\"}]}\n",
        ),
        case("sgrep --json -v an f")
            .stdout("{\"path\":\"f\",\"line\":1,\"offset\":0,\"text\":\"x\",\"matches\":[]}\n"),
        case("sgrep --json -oh an f").stdout("{\"line\":2,\"offset\":2,\"text\":\"an\"}\n"),
        case("sgrep --json --offsets x f")
            .stdout("{\"start\":0,\"end\":1,\"name\":\"x\",\"pattern\":\"x\"}\n"),
        case("sgrep --json --tally x f").stdout("{\"count\":1,\"name\":\"x\",\"pattern\":\"x\"}\n"),
        case("sgrep --json -cH x f").stdout("{\"path\":\"f\",\"count\":1}\n"),
        case("sgrep --json -l x f").stdout("{\"path\":\"f\"}\n"),
    ]);
}

#[test]
fn json_parses_whatever_the_bytes() {
    let shell = Shell::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let random_bytes: Vec<u8> = (0..300_000).map(|_| rng.u8(..)).collect();
    shell.write("f", random_bytes);
    shell.run("mv f $'\\xff\\n\"'");
    for options in [
        "",
        "-C1 --which",
        "--offsets -H",
        "--tally",
        "-o",
        "--excerpt",
    ] {
        let script = format!("LC_ALL=C sgrep --json {options} -e $'\\xfe' -e '\"' *");
        let output = shell.command(&script).output().unwrap().stdout;
        let objects: Vec<serde_json::Value> = str::from_utf8(&output)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        assert!(
            objects.iter().any(|object| object["lossy"] == true),
            "{options}"
        );
    }
}

#[test]
fn near_matches_and_fragments_work_on_text() {
    Shell::new()
        .write("f", "the colour red\nno\nCOLR\n")
        .check(&[
            case("printf abcabcab | sgrep --offsets --mismatches=1 abdab")
                .stdout("0\t5\tabdab\t1\n3\t8\tabdab\t1\n"),
            case("sgrep -k1 -n color f").stdout("1:the colour red\n"),
            case("sgrep -k1 -io color f").stdout("colour\nCOLR\n"),
            case("sgrep -k1 -ix color f").stdout("COLR\n"),
            case("sgrep -k1 -wo re f").stdout("red\n"),
            case("sgrep -k1 -i --tally color f").stdout("2\tcolor\n"),
            case("echo 'un café' | sgrep --offsets --mismatches=1 cafe").stdout("3\t8\tcafe\t1\n"),
            case("echo 'ПРИВЕТ' | sgrep -i -k1 -o привт").stdout("ПРИВЕТ\n"),
            case("printf 'col\\nor\\n' | sgrep -k1 -c color")
                .stdout("0\n")
                .status(1),
            case("sgrep --fragments=4 -o -e 'a colour chart' -e 'bred' f").stdout(" colour \n"),
            case("sgrep --fragments=3 --offsets -e bred -e red f").stdout("11\t14\tbred\n"),
            case("sgrep -k1 'a.*' f")
                .status(2)
                .stderr_has("'a.*' is a regular expression"),
            case("sgrep -k2 éé f")
                .status(2)
                .stderr_has("must be less than the length"),
            case("sgrep --algorithm=z -e a -e b f")
                .status(2)
                .stderr_has("takes one pattern"),
            case(
                "for a in auto kmp aho-corasick boyer-moore horspool karp-rabin z naive; do
                sgrep --algorithm=$a -iob col f
            done | sort | uniq -c | xargs",
            )
            .stdout("8 18:COL 8 4:col\n"),
        ]);
}

#[test]
fn explain_reads_nothing_and_tells_the_plan() {
    Shell::new().check(&[
        case("sgrep --explain abaabca missing | tail -2")
            .stdout("borders: 0 0 1 1 2 0 1\nperiod: 6\n"),
        case("sgrep --explain abaab | grep array")
            .stdout("suffix array: 2 3 0 4 1\nLCP array: 0 1 2 0 1\n"),
        case("sgrep --explain -P '\\d+ms' | grep -c 'bit streams'").stdout("1\n"),
        case("sgrep --explain -wf <(seq 999) | grep -c 'each word is looked up'").stdout("1\n"),
        case("sgrep -s --explain --fragments=20 -f <(seq 99999) | grep -o 'suffix array of'")
            .stdout("suffix array of\n"),
        case("sgrep --explain -e{rata,rato,ratazana,ratao,ratinho} | tail -1")
            .stdout("common prefix: rat\n"),
        case("sgrep --explain -E 'ab|cd' | grep -o 'machine: Aho-Corasick'")
            .stdout("machine: Aho-Corasick\n"),
        case("sgrep --explain --algorithm=horspool ab | grep filter").stdout("filter: none\n"),
        case("SGREP_SIMD=portable sgrep --explain ab | grep -c portable").stdout("1\n"),
        case("SGREP_SIMD=sse sgrep ab")
            .status(2)
            .stderr_has("must be one of portable, neon, avx2, avx512"),
        case("echo ab | sgrep --stats -c a")
            .stdout("1\n")
            .stderr_has("3 bytes read, 1 matches"),
        case("echo ab | sgrep --progress=always -c a")
            .stdout("1\n")
            .stderr_has("3 B read"),
    ]);
}

#[test]
fn a_combination_that_makes_no_sense_names_both_options() {
    Shell::new().check(&[
        case("sgrep --offsets -v a")
            .status(2)
            .stderr_has("--offsets cannot be used with -v"),
        case("sgrep --tally -c a")
            .status(2)
            .stderr_has("--tally cannot be used with -c"),
        case("sgrep --excerpt -3 a")
            .status(2)
            .stderr_has("--excerpt cannot be used with -3"),
        case("sgrep -k1 --mismatches=1 aa")
            .status(2)
            .stderr_has("-k cannot be used with --mismatches"),
        case("sgrep --fasta -P A")
            .status(2)
            .stderr_has("--fasta cannot be used with -P"),
        case("sgrep --dna -v A")
            .status(2)
            .stderr_has("-v can be used with --dna only to choose --records"),
        case("sgrep --bed A")
            .status(2)
            .stderr_has("--bed needs --dna"),
        case("sgrep -j0 a")
            .status(2)
            .stderr_has("invalid argument '0' for '-j'"),
    ]);
}
