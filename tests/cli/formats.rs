//! sgrep's own options for text.

use crate::shell::Shell;

#[test]
fn offsets_tally_and_which_show_every_occurrence() {
    Shell::new().write("f", "abbba\nno\nbb 12 345\n").check(&[
        (
            "sgrep --offsets bb f",
            "1\t3\tbb\n2\t4\tbb\n9\t11\tbb\n",
            0,
            "",
        ),
        (
            "sgrep --offsets -nH -m2 -e bbb -e b f",
            "f\t1\t1\t2\tb\nf\t1\t1\t4\tbbb\n",
            0,
            "",
        ),
        ("sgrep --offsets -c bb f", "3\n", 0, ""),
        (
            "sgrep --offsets -w -E -e '[0-9]+' -e bb f",
            "9\t11\tbb\n12\t14\t[0-9]+\n15\t18\t[0-9]+\n",
            0,
            "",
        ),
        (
            "sgrep --offsets -E 'bb|b' f | head -2",
            "1\t3\tbb|b\n3\t4\tbb|b\n",
            0,
            "",
        ),
        (
            "echo aybabtuabaayb | sgrep --tally -e{bab,abc,a,bt,b,yb,abtu,ab} | cut -f1 | xargs",
            "1 0 5 1 4 2 1 2\n",
            0,
            "",
        ),
        (
            "sgrep --tally -e bb -e 'n.' -e bb f f",
            "6\tbb\n2\tn.\n6\tbb\n",
            0,
            "",
        ),
        ("sgrep --tally zz f", "0\tzz\n", 1, ""),
        (
            "sgrep --tally -ix -e NO -e n -e{1..20} f | head -2",
            "1\tNO\n0\tn\n",
            0,
            "",
        ),
        (
            "echo 1.1.1.1 1é1 | sgrep --tally -e 1.1 -e{50..70} | head -1",
            "3\t1.1\n",
            0,
            "",
        ),
        (
            "sgrep --which -n -e '[0-9]' -e bb f",
            "1:bb\tabbba\n3:[0-9],bb\tbb 12 345\n",
            0,
            "",
        ),
        (
            "printf 'a\\tb\\0\\n' | sgrep --offsets $'a\\tb'",
            "0\t3\ta\\tb\n",
            0,
            "",
        ),
        (
            "cp f $'a\\nb'; sgrep --offsets -H no a?b",
            "a\\nb\t6\t8\tno\n",
            0,
            "",
        ),
    ]);
}

#[test]
fn an_excerpt_never_cuts_a_character() {
    Shell::new().check(&[
        ("echo 'ééxéé' | sgrep --excerpt=3 x", "4:éxé\n", 0, ""),
        (
            "printf 'one\\nax\\nthree\\n' | sgrep --excerpt -n x",
            "2:5:ax\n",
            0,
            "",
        ),
        ("echo xax | sgrep --excerpt=0 x", "0:x\n2:x\n", 0, ""),
    ]);
}

#[test]
fn json_has_one_object_for_each_row_or_line() {
    Shell::new().write("f", "x\nan \"a\"\n").check(&[
        (
            "sgrep --json an f",
            "{\"path\":\"f\",\"line\":2,\"offset\":2,\"text\":\"an \\\"a\\\"\",\"matches\":[{\"start\":2,\"end\":4,\"name\":\"an\"}]}\n",
            0,
            "",
        ),
        ("sgrep --json -v an f", "{\"path\":\"f\",\"line\":1,\"offset\":0,\"text\":\"x\",\"matches\":[]}\n", 0, ""),
        ("sgrep --json -oh an f", "{\"line\":2,\"offset\":2,\"text\":\"an\"}\n", 0, ""),
        ("sgrep --json --offsets x f", "{\"start\":0,\"end\":1,\"name\":\"x\"}\n", 0, ""),
        ("sgrep --json --tally x f", "{\"count\":1,\"name\":\"x\"}\n", 0, ""),
        ("sgrep --json -cH x f", "{\"path\":\"f\",\"count\":1}\n", 0, ""),
        ("sgrep --json -l x f", "{\"path\":\"f\"}\n", 0, ""),
    ]);
}

#[test]
fn json_parses_whatever_the_bytes() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(1));
    shell
        .write("f", (0..300_000).map(|_| rng.u8(..)).collect::<Vec<u8>>())
        .run("mv f $'\\xff\\n\"'");
    for options in [
        "",
        "-C1 --which",
        "--offsets -H",
        "--tally",
        "-o",
        "--excerpt",
    ] {
        let output = shell
            .command(&format!(
                "LC_ALL=C sgrep --json {options} -e $'\\xfe' -e '\"' *"
            ))
            .output()
            .unwrap()
            .stdout;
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
    Shell::new().write("f", "the colour red\nno\nCOLR\n").check(&[
        ("printf abcabcab | sgrep --offsets --mismatches=1 abdab", "0\t5\tabdab\t1\n3\t8\tabdab\t1\n", 0, ""),
        ("sgrep -k1 -n color f", "1:the colour red\n", 0, ""),
        ("sgrep -k1 -io color f", "colour\nCOLR\n", 0, ""),
        ("sgrep -k1 -ix color f", "COLR\n", 0, ""),
        ("sgrep -k1 -wo re f", "red\n", 0, ""),
        ("sgrep -k1 -i --tally color f", "2\tcolor\n", 0, ""),
        ("echo 'un café' | sgrep --offsets --mismatches=1 cafe", "3\t8\tcafe\t1\n", 0, ""),
        ("echo 'ПРИВЕТ' | sgrep -i -k1 -o привт", "ПРИВЕТ\n", 0, ""),
        ("printf 'col\\nor\\n' | sgrep -k1 -c color", "0\n", 1, ""),
        ("sgrep --fragments=4 -o -e 'a colour chart' -e 'bred' f", " colour \n", 0, ""),
        ("sgrep --fragments=3 --offsets -e bred -e red f", "11\t14\tbred\n", 0, ""),
        ("sgrep -k1 'a.*' f", "", 2, "'a.*' is a regular expression"),
        ("sgrep -k2 éé f", "", 2, "must be less than the length"),
        ("sgrep --algorithm=z -e a -e b f", "", 2, "takes one pattern"),
        ("for a in auto kmp aho-corasick boyer-moore horspool karp-rabin z naive; do sgrep --algorithm=$a -iob col f; done | sort | uniq -c | xargs", "8 18:COL 8 4:col\n", 0, ""),
    ]);
}

#[test]
fn explain_reads_nothing_and_tells_the_plan() {
    Shell::new().check(&[
        (
            "sgrep --explain abaabca missing | tail -2",
            "borders: 0 0 1 1 2 0 1\nperiod: 6\n",
            0,
            "",
        ),
        (
            "sgrep --explain -e{rata,rato,ratazana,ratao,ratinho} | tail -1",
            "common prefix: rat\n",
            0,
            "",
        ),
        (
            "sgrep --explain -E 'ab|cd' | grep -o 'machine: Aho-Corasick'",
            "machine: Aho-Corasick\n",
            0,
            "",
        ),
        (
            "sgrep --explain --algorithm=horspool ab | grep filter",
            "filter: none\n",
            0,
            "",
        ),
        (
            "SGREP_SIMD=portable sgrep --explain ab | grep -c portable",
            "1\n",
            0,
            "",
        ),
        (
            "SGREP_SIMD=sse sgrep ab",
            "",
            2,
            "must be one of portable, avx2, avx512",
        ),
        (
            "echo ab | sgrep --stats -c a",
            "1\n",
            0,
            "3 bytes read, 1 matches",
        ),
        (
            "echo ab | sgrep --progress=always -c a",
            "1\n",
            0,
            "3 B read",
        ),
    ]);
}

#[test]
fn a_combination_that_makes_no_sense_names_both_options() {
    Shell::new().check(&[
        (
            "sgrep --offsets -v a",
            "",
            2,
            "--offsets cannot be used with -v",
        ),
        (
            "sgrep --tally -c a",
            "",
            2,
            "--tally cannot be used with -c",
        ),
        (
            "sgrep --excerpt -3 a",
            "",
            2,
            "--excerpt cannot be used with -3",
        ),
        (
            "sgrep -k1 --mismatches=1 aa",
            "",
            2,
            "-k cannot be used with --mismatches",
        ),
        (
            "sgrep --fasta -E A",
            "",
            2,
            "--fasta cannot be used with -E",
        ),
        (
            "sgrep --dna -v A",
            "",
            2,
            "-v can be used with --dna only to choose --records",
        ),
        ("sgrep --bed A", "", 2, "--bed needs --dna"),
        ("sgrep -j0 a", "", 2, "invalid argument '0' for '-j'"),
    ]);
}
