//! The examples in the manual, and the documents that sgrep generates.

use crate::shell::{Shell, case, refused};
use std::fs;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A command after a `$` prompt in a `console` block, and the lines that follow it.
struct Example<'a> {
    script: &'a str,
    output: &'a str,
}

impl Example<'_> {
    /// The script ends with the first line that does not end with a backslash or a pipe.
    fn parse(text: &str) -> Example<'_> {
        let mut line_ends = text.match_indices('\n').map(|(at, _)| at);
        let script_end = line_ends.find(|&at| !text[..at].ends_with(['\\', '|']));
        let (script, output) = text.split_at(script_end.unwrap_or(text.len()));
        Example {
            script,
            output: output.trim_matches('\n'),
        }
    }
}

fn examples(markdown: &str) -> Vec<Example<'_>> {
    let mut examples = Vec::new();
    for rest in markdown.split("```console").skip(1) {
        let (block, _) = rest.split_once("```").unwrap();
        examples.extend(block.split("\n$ ").skip(1).map(Example::parse));
    }
    examples
}

/// Runs the examples of a page in one folder, checks what they print, and returns their number.
fn check_examples(page: &Path) -> usize {
    let shell = Shell::new();
    shell.run(&format!("cp -r '{ROOT}/samples' ."));
    let markdown = fs::read_to_string(page).unwrap();
    run_examples(&shell, &examples(&markdown), page)
}

fn run_examples(shell: &Shell, examples: &[Example], page: &Path) -> usize {
    for example in examples {
        let script = example.script;
        let printed = shell.run(&format!("exec 2>&1; {script}")).stdout;
        assert_eq!(
            printed.trim_end(),
            example.output,
            "{}: {script}",
            page.display()
        );
    }
    examples.len()
}

#[test]
fn the_examples_print_what_the_pages_show() {
    let mut checked = check_examples(&Path::new(ROOT).join("README.md"));
    for entry in fs::read_dir(Path::new(ROOT).join("docs")).unwrap() {
        let page = entry.unwrap().path();
        let is_markdown = page.extension().is_some_and(|extension| extension == "md");
        if is_markdown && !page.ends_with("parallel.md") {
            checked += check_examples(&page);
        }
    }
    assert!(checked > 20);
}

#[test]
fn the_examples_of_the_man_page_print_what_it_shows() {
    let shell = Shell::new();
    shell.run(&format!("cp '{ROOT}'/samples/* ."));
    let page = Path::new(ROOT).join("src/cli/examples.txt");
    let text = fs::read_to_string(&page).unwrap();
    let paragraphs = text.split("\n\n");
    let examples = paragraphs.flat_map(|paragraph| paragraph.split("\n$ ").skip(1));
    let examples: Vec<_> = examples.map(Example::parse).collect();
    assert!(run_examples(&shell, &examples, &page) > 40);
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_recipes_for_gnu_parallel_work() {
    assert!(check_examples(&Path::new(ROOT).join("docs/parallel.md")) > 2);
}

#[test]
fn the_committed_man_page_is_current() {
    let committed = fs::read_to_string(Path::new(ROOT).join("man/sgrep.1")).unwrap();
    assert!(
        Shell::new().run("sgrep --generate=man").stdout == committed,
        "run: cargo run -- --generate=man > man/sgrep.1"
    );
}

#[test]
fn help_and_completions_name_the_options() {
    let completed = |words: &str| {
        case(format!(
            "source <(sgrep --generate=bash)
             COMP_WORDS=(sgrep {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _sgrep; echo ${{COMPREPLY[*]}}"
        ))
    };
    Shell::new().check(&[
        case("sgrep --help | sed -n '4,7p' | cut -c1-13")
            .stdout("Examples:\n  sgrep --dna\n  sgrep --tal\n  sgrep -rniE\n"),
        case("sgrep --help | awk 'length > 80'"),
        completed("--circ").stdout("--circular\n"),
        completed("--stra").stdout("--strand=\n"),
        completed("--color = a").stdout("auto always\n"),
        completed("--strand =").stdout("both + -\n"),
        completed("-d r").stdout("read recurse\n"),
        completed("--list = fee").stdout("\n"),
        case("source <(sgrep --generate=bash); complete -p sgrep | grep -o ' -o default'")
            .stdout(" -o default\n"),
        case("egrep --version | sed '1!d; s/sgrep [0-9.]*/sgrep N/'")
            .stdout("grep (sgrep N, compatible with GNU grep) 3.12\n"),
        case("sgrep --version | grep -c 'PCRE2 10\\.[0-9][0-9]$'").stdout("1\n"),
        refused("sgrep --tallly a", "'--tallly'; did you mean --tally?"),
        refused("sgrep --indic=f", "did you mean --indicators?"),
        refused("sgrep --zebra a", "'--zebra'\n"),
        case("for shell in zsh fish; do sgrep --generate=$shell | grep -c circular; done")
            .stdout("1\n1\n"),
    ]);
}
