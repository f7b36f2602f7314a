//! Which indicators are extracted from one line of a feed. The tests of whole feeds are in
//! `tests/cli`.

use super::extract::Extractor;
use super::refang::refang;
use super::url::Delimiters;
use crate::testing::{for_seeds, pick};
use bstr::ByteSlice;

const MD5: &str = "9e107d9d372bb6826bd81d3542a419d6";

/// The plain form of each indicator in `line`, with spaces between them.
fn taken(line: &str) -> String {
    let mut buffer = Vec::new();
    let line = refang(line.as_bytes(), &mut buffer);
    let mut extractor = Extractor::new(line, Delimiters::default());
    let mut plain = Vec::new();
    let mut all = Vec::new();
    while extractor.next(&mut plain).is_some() {
        all.push(plain.to_str_lossy().into_owned());
    }
    all.join(" ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let mut failures = String::new();
    for (line, expected) in cases {
        let found = taken(&line.replace("MD5", MD5)).replace(MD5, "MD5");
        if found != *expected {
            failures += &format!("{line}\n  wanted {expected}\n  got    {found}\n");
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn defanging_and_escapes_are_undone() {
    check(&[
        (
            "a[.]com b(.)com c{.}com d[DOT]com",
            "a.com b.com c.com d.com",
        ),
        (
            r"a\.com b\\.com c\[.\]com d\-e\.com",
            "a.com b.com c.com d-e.com",
        ),
        ("evil[.] com, bad [dot] net", "evil.com bad.net"),
        ("Block evil[.]com[.] It is new", "evil.com"),
        ("192.0.2[.7 evil.]com", "192.0.2.7 evil.com"),
        (
            "hxxps[://]a.com/x hxxp[:]//b.com meow://c.com[/]y",
            "a.com/x b.com c.com/y",
        ),
        ("bob[@]a.com eve [at] b[.]com", "bob@a.com eve@b.com"),
        ("2001[:]db8[:][:]7", "2001:db8::7"),
        (
            r#""http:\/\/a.com\/x?b\u0026c\nb.com\tc.com""#,
            "a.com/x?b&c b.com c.com",
        ),
        (r"\\nas.evil.com\share", "nas.evil.com"),
        ("&lt;a.com/x?b&amp;c&gt;", "a.com/x?b&c"),
        (
            "a&#46;com&#x2F;x?b&#38;c&#39; b.com&#;",
            "a.com/x?b&c b.com",
        ),
        (
            "evil\u{200B}.com my\u{2011}bank.com",
            "evil.com my-bank.com",
        ),
        (r"/\bevil\.com$/ \x22bad.com\x22", "evil.com bad.com"),
        ("to=http%3A%2F%2Fevil.com", "evil.com"),
    ]);
}

#[test]
fn ip_addresses_and_networks_are_taken_in_their_plain_forms() {
    check(&[
        (
            "192.0.2.7:443, 192.0.2.8.80; 192.0.2.9/tcp",
            "192.0.2.7 192.0.2.8 192.0.2.9",
        ),
        ("192.000.002.007 c2-192.0.2.8", "192.0.2.7 192.0.2.8"),
        (
            "[2001:DB8:0:0::7]:80 ip:2001:db8::8",
            "2001:db8::7 2001:db8::8",
        ),
        (
            "::ffff:192.0.2.7 ::ffff:192.0.2.0/120",
            "192.0.2.7 192.0.2.0/24",
        ),
        ("127.0.0.1 0.0.0.0 ::1 :: http://127.0.0.1/x", ""),
        (
            "v1.2.3.4 1.2.3.256 1.3.6.1.4.1 1.2.3 10:20:30 Face::add",
            "",
        ),
        (
            "10.1.2.3/16 10.2.0.0/255.255.0.0",
            "10.1.0.0/16 10.2.0.0/16",
        ),
        ("10.0.0.0/8,spam;2001:db8::/32", "10.0.0.0/8 2001:db8::/32"),
        ("bad:1.2.3.4-1.2.3.99", "1.2.3.4-1.2.3.99"),
        ("2001:db8::1-2001:db8::ff", "2001:db8::1-2001:db8::ff"),
        ("1.2.3.4 - 1.2.3.99", "1.2.3.4-1.2.3.99"),
        ("1.2.3.0\t1.2.3.255\t24", "1.2.3.0-1.2.3.255"),
        ("1.2.3.4 - 5.6.7.8 5.6.7.9", "1.2.3.4 5.6.7.8 5.6.7.9"),
        (
            "1.2.3.4-99 1.2.3.9-8 1.2.3.5-7x",
            "1.2.3.4-1.2.3.99 1.2.3.9 1.2.3.5",
        ),
        (
            "1.2.3.0 255.255.255.0, 1.2.4.0 /24",
            "1.2.3.0/24 1.2.4.0/24",
        ),
        ("1.2.3.4/1.2.3.5/1.2.3.6", "1.2.3.4 1.2.3.5 1.2.3.6"),
        ("C2:2001:db8::7", "2001:db8::7"),
        ("1.2.3.9-1.2.3.4", "1.2.3.9 1.2.3.4"),
    ]);
}

#[test]
fn hosts_and_email_addresses_need_a_real_top_level_domain() {
    check(&[
        (
            "*.Evil.COM:8080 .b.onion c.bit. d.bazar",
            "evil.com b.onion c.bit d.bazar",
        ),
        ("run.sh load.exe evil.com.txt com a.b", "run.sh"),
        (
            "_a.com_ **b.com** -c.com->d.com `e.com`",
            "a.com b.com c.com d.com e.com",
        ),
        ("0.0.0.0 a.com b.com # c2", "a.com b.com"),
        ("||a.com^$all address=/b.com/0.0.0.0", "a.com b.com"),
        ("1.2.3.4.evil.com _srv.a.com", "1.2.3.4.evil.com _srv.a.com"),
        (
            "Пример.рф xn--e1afmkfd.xn--p1ai",
            "пример.рф xn--e1afmkfd.xn--p1ai",
        ),
        ("域名evil.com。", "evil.com"),
        (
            "<A.Bob+x@Evil.com> mailto:b@c.com",
            "a.bob+x@evil.com b@c.com",
        ),
        (r"\\evil.com@80\x root@192.0.2.7", "evil.com 192.0.2.7"),
    ]);
}

#[test]
fn a_url_ends_before_what_surrounds_it() {
    check(&[
        ("https://A.com:8443/Path?q=1#top", "a.com/Path?q=1"),
        (
            "http://a.com/ http://b.com?x http://c.com/.",
            "a.com b.com c.com",
        ),
        (
            "http://good.com:pw@a.com/x http://bob@b.com",
            "a.com/x b.com",
        ),
        (
            "(see a.com/x), [b](http://b.com/y). a.com/f(1).exe",
            "a.com/x b.com/y a.com/f(1).exe",
        ),
        (
            "<a href=\"//a.com/x\">b.com/y</a>|c.com/z|",
            "a.com/x b.com/y c.com/z",
        ),
        ("[url:value = 'http://a.com/x']", "a.com/x"),
        (
            "“a.com/x” a.com/y… a.com/z\u{A0}w",
            "a.com/x a.com/y a.com/z",
        ),
        (
            "a.com/x/{id} a.com/y/* a.com/z/$(f)",
            "a.com/x/ a.com/y/ a.com/z/",
        ),
        (
            "a.com/x?ids=1,2 a.com/a;b.exe",
            "a.com/x?ids=1,2 a.com/a;b.exe",
        ),
        ("||a.com/x$all", "a.com/x"),
        ("url,a.com/x,Troj/A", "a.com/x"),
        ("a.com/x,c2 a.com/y;c2", "a.com/x a.com/y"),
        ("a.com/x,http://b.com/y;1.2.3.4", "a.com/x b.com/y 1.2.3.4"),
        (
            "\"a.com/x,y\" a.com/w,h/i.png a.com/x;id=1",
            "a.com/x,y a.com/w,h/i.png a.com/x;id=1",
        ),
        (
            "http://1.2.3.4/24 1.2.3.4/1 1.2.3.4/32.exe",
            "1.2.3.4/24 1.2.3.4/1 1.2.3.4/32.exe",
        ),
        ("http://[2001:DB8::7]:80/x", "[2001:db8::7]/x"),
    ]);
}

#[test]
fn a_hash_is_a_whole_run_of_hex_digits() {
    check(&[
        ("MD5;comment x_MD5.exe a.exe|MD5", "MD5 MD5 MD5"),
        (
            "MD5abcdef01 MD5MD5 MD5MD5MD5MD5",
            "MD5abcdef01 MD5MD5 MD5MD5MD5MD5",
        ),
        ("MD5a 0MD5 MD5MD5MD5", ""),
        ("9E107D9D372BB6826BD81D3542A419D6", "MD5"),
        (r"C:\x\MD5.zip MD5MD5.zip", "MD5 MD5.zip MD5MD5"),
        ("MD5.evil.com a.com/MD5", "MD5.evil.com a.com/MD5"),
    ]);
}

#[test]
fn a_plain_form_is_taken_as_itself() {
    const PIECES: [&str; 24] = [
        "1.2.3.4", "5.6.7.0", "evil", ".com", ".zip", "::", "2001:db8", ":", "/", "24", "-", "_",
        "@", ".", "[", "]", ",", " ", "%2F", "é", "://", "(", "\\", MD5,
    ];
    for_seeds(3000, |rng| {
        let line: String = (0..12).map(|_| pick(rng, &PIECES)).collect();
        for plain in taken(&line).split(' ').filter(|plain| !plain.is_empty()) {
            // A URL may need its scheme and its quotes, and a file's name is its hash as well.
            let again = [taken(plain), taken(&format!("\"http://{plain}\""))].join(" ");
            assert!(
                again.split(' ').any(|found| found == plain),
                "{plain} from {line}: {again}"
            );
        }
    });
}
