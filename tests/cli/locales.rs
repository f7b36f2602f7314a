//! Locales other than C and UTF-8, and settings that name none.

use crate::shell::{Case, Shell, case};

#[test]
fn one_category_that_is_not_installed_means_the_c_locale() {
    let count = |settings: &str| case(format!("unset LC_ALL; echo é | {settings} sgrep -c '^.$'"));
    Shell::new().check(&[
        count("LANG=C.UTF-8 LC_TIME=xx_XX").stdout("0\n").status(1),
        count("LANG=xx_XX LC_CTYPE=C.UTF-8").stdout("0\n").status(1),
        count("LANG=C.UTF-8 LC_TIME=C").stdout("1\n"),
        count("LC_ALL=C.UTF-8 LC_TIME=xx_XX").stdout("1\n"),
    ]);
}

/// Searches `text` in an encoding. The arguments and the output are given here in UTF-8.
fn search(charmap: &str, text: &str, options: &str, pattern: &str) -> Case {
    case(format!(
        "mkdir -p locales; name=en_US.{charmap}
         test -d locales/$name || localedef -c -i en_US -f {charmap} locales/$name 2> /dev/null
         pattern=$(iconv -t {charmap} <<< '{pattern}')
         printf '{text}' | iconv -t {charmap} |
             env LOCPATH=$PWD/locales LC_ALL=$name sgrep {options} \"$pattern\" | iconv -f {charmap}"
    ))
}

#[test]
#[ignore = "needs the sources of locales, which Debian has in the package `locales`"]
fn characters_are_those_of_the_locale() {
    Shell::new().check(&[
        search("KOI8-R", "Ёж и ежи\\n", "-iwob", "ёЖ").stdout("0:Ёж\n"),
        search("KOI8-R", "Ёж и ежи\\n", "-o", "[[:upper:]]\\w*").stdout("Ёж\n"),
        search("KOI8-R", "Ёж и ежи\\n", "-ioP", "\\bЕЖ\\w").stdout("ежи\n"),
        search("KOI8-R", "Ёж и ежи\\n", "-io --ignore-accents", "еж").stdout("Ёж\nеж\n"),
        search("ISO-8859-1", "é\\nE\\nf\\n", "", "[[=e=]]").stdout("é\nE\n"),
        search("UTF-8", "Ｅ\\nf\\n𝐞\\n", "", "[[=é=]]").stdout("Ｅ\n𝐞\n"),
        search("ISO-8859-1", "café\\n", "-cw", "caf").stdout("0\n"),
        // The second byte of 表 is a backslash, and that of ヂ an `a`.
        search("SHIFT_JIS", "表示\\nヂ\\nヂa\\n", "-nb", "表\\|a").stdout("1:0:表示\n3:8:ヂa\n"),
        // The first byte of the pattern ends one character of the text, and the second starts the next.
        search("EUC-JP", "あい\\n", "-c", "△").stdout("0\n"),
        search("EUC-JP", "あい\\n", "--lcs", "いあい").stdout("1\t2\tいあい\tあい\n"),
        search("GB18030", "ö1\\nö\\n", "-o", ".[0-9]").stdout("ö1\n"),
        search("EUC-JP", "a\\n", "-P", "a").stderr_has("-P needs a locale"),
    ]);
}
