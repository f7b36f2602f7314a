//! The examples in the manual, and the documents that sgrep generates.

use crate::shell::Shell;
use std::fs;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Runs each `$` line in the `console` blocks of a page, in one folder, and compares what it prints.
fn check_examples(page: &Path) -> usize {
    let (shell, text) = (Shell::new(), fs::read_to_string(page).unwrap());
    shell.run(&format!("cp -r '{ROOT}/samples' ."));
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0);
    let examples: Vec<&str> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    for example in &examples {
        let length = example
            .match_indices('\n')
            .find(|&(at, _)| !example[..at].ends_with(['\\', '|']))
            .map_or(example.len(), |(at, _)| at);
        let (script, expected) = example.split_at(length);
        let ran = shell.run(&format!(
            "exec 2>&1; {}",
            script.replace("cargo run --release --quiet --", "sgrep")
        ));
        assert_eq!(
            ran.stdout.trim_end(),
            expected.trim_matches('\n'),
            "{}: {script}",
            page.display()
        );
    }
    examples.len()
}

#[test]
fn the_examples_print_what_the_pages_show() {
    let pages = fs::read_dir(Path::new(ROOT).join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([Path::new(ROOT).join("README.md")]);
    let checked = pages.filter(|page| {
        page.extension().is_some_and(|extension| extension == "md")
            && !page.ends_with("parallel.md")
    });
    assert!(checked.map(|page| check_examples(&page)).sum::<usize>() > 20);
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
    Shell::new().check(&[
        ("sgrep --help | sed -n '4,7p' | cut -c1-13", "Examples:\n  sgrep --dna\n  sgrep --tal\n  sgrep -rniE\n", 0, ""),
        ("source <(sgrep --generate=bash); COMP_WORDS=(sgrep --circ); COMP_CWORD=1; _sgrep sgrep --circ sgrep; echo $COMPREPLY", "--circular\n", 0, ""),
        ("for shell in zsh fish; do sgrep --generate=$shell | grep -c circular; done", "1\n1\n", 0, ""),
    ]);
}
