//! `--archives`, and the notices about inputs that were searched unopened.

use crate::inputs::{gzip, long_log, zip};
use crate::shell::{Shell, case};

/// A folder with `bundle.zip`, which holds a tar archive and a compressed log.
fn shell_with_bundle() -> Shell {
    let shell = Shell::new();
    shell
        .write("logs/a.log", "hit a\nhay\n")
        .write("logs/old/b.log.gz", gzip(b"hay\nhit b\n"))
        .run("tar czf logs.tgz logs/a.log logs/old");
    let tar = std::fs::read(shell.path("logs.tgz")).unwrap();
    let members: [(&str, &[u8]); 3] = [("c.txt", b"hit c"), ("in.tgz", &tar), ("d.log", b"")];
    shell.write("bundle.zip", zip(&members));
    shell
}

#[test]
fn each_member_is_an_input() {
    shell_with_bundle().check_with_threads(&[
        case("sgrep --archives -n hit bundle.zip").stdout(
            "bundle.zip{c.txt}:1:hit c\nbundle.zip{in.tgz}{logs/a.log}:1:hit a\n\
             bundle.zip{in.tgz}{logs/old/b.log.gz}:2:hit b\n",
        ),
        case("cat logs.tgz | sgrep --archives -c 'hit b'")
            .stdout("(standard input){logs/a.log}:0\n(standard input){logs/old/b.log.gz}:1\n"),
        case("sgrep --archives -L hit bundle.zip").stdout("bundle.zip{d.log}\n"),
        case("sgrep --archives -h -m1 -A1 h logs.tgz").stdout("hit a\nhay\n--\nhay\nhit b\n"),
        case("sgrep --archives --tally hit bundle.zip logs/old/b.log.gz").stdout("4\thit\n"),
        case("sgrep --archives --json -o 'hit c' bundle.zip").stdout(
            "{\"path\":\"bundle.zip{c.txt}\",\"line\":1,\"offset\":0,\"text\":\"hit c\"}\n",
        ),
        case("sgrep --archives -q hit bundle.zip"),
        case("sgrep --archives hit logs/a.log").stdout("hit a\n"),
        case("printf '>r\\nAACC\\n' > r.fa; tar c r.fa | sgrep --archives --dna --bed -H AAC")
            .stdout("r\t0\t3\tAAC\t0\t+\t-{r.fa}\n"),
        case("sgrep --dna AAC bundle.zip")
            .status(2)
            .stderr_has("it is a zip archive; --archives searches its members"),
    ]);
}

#[test]
fn globs_choose_members_and_keep_no_archive_shut() {
    shell_with_bundle().check_with_threads(&[
        case("sgrep --archives -rc --include='*.log' hit | sort").stdout(
            "bundle.zip{d.log}:0\nbundle.zip{in.tgz}{logs/a.log}:1\nlogs.tgz{logs/a.log}:1\n\
             logs/a.log:1\n",
        ),
        case("sgrep --archives -h --exclude='*.zip' --exclude='*z' hit bundle.zip")
            .stdout("hit c\nhit a\n"),
        case("ln logs/a.log same; tar c -V label logs/a.log same | sgrep --archives --include=same h")
            .status(1)
            .stderr_has("{same}: this is a hard link to a member that the globs left out"),
        case("sgrep --archives -h --exclude-dir=old hit bundle.zip").stdout("hit c\nhit a\n"),
    ]);
}

#[test]
fn many_archives_and_large_members_come_in_order() {
    let shell = Shell::new();
    let log = long_log(150_000);
    for number in 10..40 {
        let text = if number % 10 == 0 { &log } else { "needle\n" };
        let archive = zip(&[("a", text.as_bytes()), ("b", b"needle\0")]);
        shell.write(&format!("{number}.zip"), archive);
    }
    let expected = shell.run("sgrep -j1 --archives -A1 e *.zip 2> errors | cksum; cat errors");
    assert_eq!(
        expected.stdout.matches("{b}: binary file matches").count(),
        30
    );
    shell.check(&[
        case("sgrep -j4 --archives -A1 e *.zip 2> errors | cksum; cat errors")
            .stdout(expected.stdout),
        case("sgrep -j4 --archives --tally needle *.zip").stdout("507\tneedle\n"),
    ]);
}

/// Each member that looks like UTF-16 has an outcome of its own, and with this many the work done
/// ahead on an archive is discarded.
#[test]
fn an_archive_that_is_searched_twice_is_tallied_once() {
    let shell = Shell::new();
    for number in 0..400 {
        shell.write(&format!("members/{number}"), b"\xFF\xFEhit other hit\n");
    }
    shell.check(&[
        case("tar cf 0.tar members && for n in $(seq 30); do cp 0.tar $n.tar; done"),
        case("sgrep -s -j3 --archives --tally -e hit -e other *.tar")
            .stdout("24800\thit\n12400\tother\n"),
        case("sgrep -s -j3 --archives --tally hit *.tar").stdout("24800\thit\n"),
    ]);
}

#[test]
fn every_format_of_tar_gives_long_names_and_sparse_files() {
    let shell = Shell::new();
    let name = format!("{0}/{0}", "long".repeat(40));
    shell.write(&name, "hit\n").run(
        "for at in $(seq 1 30); do printf '\\nhit\\n' | dd of=sparse bs=64k seek=$at; done;
         truncate -s 3M sparse; ln -s sparse link",
    );
    let expected = shell.run("sgrep -abH hit long*/* sparse").stdout;
    assert_eq!(expected.lines().count(), 31);
    for format in [
        "gnu",
        "oldgnu",
        "pax --sparse-version=0.0",
        "pax --sparse-version=0.1",
        "pax --sparse-version=1.0",
    ] {
        let script = format!(
            "tar cS --format={format} long* link sparse | sgrep --archives --label= -ab hit | \
             tr -d '{{}}'"
        );
        shell.check(&[case(script).stdout(&expected)]);
    }
    let oldest = "echo hit > a; tar c --format=v7 a | sgrep --archives -h hit";
    shell.check(&[case(oldest).stdout("hit\n")]);
}

#[test]
fn damage_names_the_member_after_the_hits_before_it() {
    let shell = Shell::new();
    let log = long_log(5000);
    let archive = zip(&[
        ("a", b"needle\n"),
        ("b", log.as_bytes()),
        ("c", b"needle\n"),
    ]);
    let mut encrypted = archive.clone();
    encrypted[6] |= 1;
    let mut unknown = archive.clone();
    unknown[8] = 98;
    shell
        .write("short.zip", &archive[..archive.len() / 2])
        .write("encrypted.zip", encrypted)
        .write("unknown.zip", unknown)
        .write("log", log);
    shell.check_with_threads(&[
        case("sgrep --archives -l needle short.zip 2>&1 | cut -c -47").stdout(
            "short.zip{a}\nshort.zip{b}\nsgrep: short.zip{b}: the zip archive is cut sho\n",
        ),
        case("sgrep --archives -hc needle encrypted.zip")
            .stdout("5\n1\n")
            .status(2)
            .stderr_has("encrypted.zip{a}: the member is encrypted"),
        case("sgrep --archives -hc --exclude=a needle encrypted.zip").stdout("5\n1\n"),
        case("sgrep --archives -hc needle unknown.zip")
            .stdout("5\n1\n")
            .status(2)
            .stderr_has("unknown.zip{a}: the member is compressed with PPMd"),
        case("tar c log | head -c 100000 | sgrep --archives -hc needle")
            .stdout("2\n")
            .status(2)
            .stderr_has("{log}: the tar archive is cut short at byte 100000"),
        case("echo needle > a; (tar c a; echo needle) | sgrep --archives -hc needle")
            .stdout("1\n")
            .status(2)
            .stderr_has("at byte 10240"),
    ]);
}

#[test]
fn archives_may_lie_eight_deep() {
    let mut archive = b"hit\n".to_vec();
    let shell = Shell::new();
    for depth in 1..=9 {
        archive = zip(&[("a", &archive), ("b", &archive)]);
        shell.write(&format!("{depth}.zip"), &archive);
    }
    shell.check(&[
        case("sgrep --archives hit 8.zip | wc -l").stdout("256\n"),
        case("sgrep --archives hit 9.zip 2>&1").status(2).stdout(
            "sgrep: 9.zip{a}{a}{a}{a}{a}{a}{a}{a}: the archive passes the limit of 8 archives \
             within one another\n\
             sgrep: 9.zip{b}{a}{a}{a}{a}{a}{a}{a}: the archive passes the limit of 8 archives \
             within one another\n",
        ),
    ]);
}

#[test]
fn an_input_that_was_searched_unopened_gets_a_notice() {
    let seven_zip = b"7z\xBC\xAF\x27\x1C\0\x04";
    let shell = shell_with_bundle();
    shell
        .write("other/a.7z", seven_zip)
        .write("outer.zip", zip(&[("a.7z", seven_zip)]))
        .write("broken.gz", b"\x1F\0\x08\0")
        .check(&[
            case("sgrep --decompress 'hit b' bundle.zip")
                .status(1)
                .stderr_has("bundle.zip: nothing matched, but this is a zip archive; --archives"),
            case("sgrep --decompress absent logs.tgz")
                .status(1)
                .stderr_has("this is a tar archive; --archives"),
            case("sgrep absent logs.tgz")
                .status(1)
                .stderr_has("this is gzip data; --archives"),
            case("sgrep -r absent logs").status(1).stderr_has(
                "sgrep: 1 input was searched unopened and matched nothing: logs/old/b.log.gz is \
                 gzip data; --decode",
            ),
            case("sgrep -r absent logs other 2>&1").status(1).stdout(
                "sgrep: 2 inputs were searched unopened and matched nothing; the first, \
                 logs/old/b.log.gz, is gzip data; --decode or --decompress searches what it holds\n",
            ),
            case("sgrep --archives -rc --include='*.log' absent other")
                .status(1)
                .stderr_has("other/a.7z is a 7z archive"),
            case("sgrep --archives absent outer.zip")
                .status(1)
                .stderr_has("outer.zip{a.7z} is a 7z archive"),
            case("sgrep --decompress absent broken.gz")
                .status(1)
                .stderr_has("broken.gz: this does not start as its name suggests"),
            case("tail -c +2 bundle.zip > b.zip; tar c b.zip | sgrep --archives absent")
                .status(1)
                .stderr_has("{b.zip}: this does not start as its name suggests"),
            case("(echo '#!/bin/sh'; cat bundle.zip) > setup; sgrep --archives absent setup")
                .status(1)
                .stderr_has("this is a zip archive with other data before it"),
            case("sgrep -rs absent; grep -r absent").status(1),
        ]);
}

#[test]
fn zgrep_does_what_that_of_gzip_does() {
    Shell::new()
        .write("a.log.gz", gzip(b"hit\nhay\n"))
        .write("trailing", [gzip(b"hit 1\n"), b"hit 2\n".to_vec()].concat())
        .write("one.zip", zip(&[("a", b"hit\n")]))
        .write("two.zip", zip(&[("a", b"hit\n"), ("b", b"hit\n")]))
        .check(&[
            case("zgrep -A1 hit a.log one.zip").stdout("a.log:hit\na.log-hay\none.zip:hit\n"),
            case("zgrep hit < trailing").stdout("hit 1\nhit 2\n"),
            case("sgrep --decompress hit trailing")
                .stdout("hit 1\n")
                .status(2)
                .stderr_has("cannot read the gzip data"),
            case("zgrep hit two.zip")
                .stdout("hit\n")
                .stderr_has("only the first member was searched"),
            case("zgrep -c hit missing")
                .stdout("0\n")
                .status(2)
                .stderr_has("missing: No such file"),
            case("zgrep -l hit < a.log.gz").stdout("-\n"),
            case("zgrep hit .").status(1),
        ]);
}

#[test]
#[ignore = "needs zip, compress, lz4, xz and bgzip"]
fn what_the_usual_programs_write_is_read() {
    let shell = Shell::new();
    shell.write("log", long_log(200_000));
    let expected = shell.run("sgrep -nb needle log").stdout;
    for command in [
        "zip -q - log | cat",
        "zip -q0 - log | cat",
        "zip -q - - < log | cat",
        "zip -qfz a.zip log; cat a.zip",
        "zip -qZ bzip2 - log | cat",
        "compress < log",
        "compress -b 10 < log",
        "lz4 < log",
        "lz4 -l < log",
        "lz4 -qBD -B4 -BX < log",
        "lzma -1 < log",
        "bgzip < log",
    ] {
        shell.run(&format!("({command}) > packed"));
        shell.check_with_threads(&[
            case("sgrep --archives -hnb needle packed").stdout(&expected),
            case("cat packed | sgrep --archives -hnb needle").stdout(&expected),
        ]);
    }
}
