//! Draws command lines from all sgrep's options, and compares results with an earlier sgrep's.
//!
//! ```sh
//! SGREP_BASELINE=path/to/sgrep SGREP_CASES=100000 \
//!     cargo test --release --test differential -- --ignored --nocapture
//! ```
//!
//! - `SGREP_BINARY` names a binary to test in place of the one just built.
//! - `SGREP_STRICT=1` allows no difference at all; `compare` says what is allowed otherwise.
//! - `SGREP_POOL_SEED` chooses the large inputs, and defaults to `SGREP_SEED`.

mod case;
mod compare;
mod draw;
mod encoding;
mod line_mode;
mod mates;
mod operands;
mod options;
mod pool;
mod run;
mod sequence_mode;
mod sequences;
mod summary;
mod text;

use crate::random;
use case::{Case, PROGRAM_NAMES};
use compare::Strictness;
use pool::Pool;
use run::{Ending, Outcome};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;
use summary::{Summary, Verdict};

/// A case that takes the baseline longer than this is skipped.
const BASELINE_TIME_LIMIT: Duration = Duration::from_secs(10);
/// Past this, the tested binary is taken to hang.
const TESTED_TIME_LIMIT: Duration = Duration::from_secs(60);
/// How often the baseline is run again after a difference, to see whether it agrees with itself.
const BASELINE_RERUNS: usize = 5;
const MAX_FAILURES: u64 = 20;

/// What the threads of a run share.
struct Harness {
    /// Holds the pool, and a folder for each case.
    root: PathBuf,
    /// These two are folders of links, one for each name of a binary.
    baseline: PathBuf,
    tested: PathBuf,
    strictness: Strictness,
    pool: Pool,
    pool_seed: u64,
}

impl Harness {
    fn new(root: &Path) -> Harness {
        let baseline = std::env::var("SGREP_BASELINE")
            .expect("SGREP_BASELINE must name the sgrep binary to compare with");
        let tested =
            std::env::var("SGREP_BINARY").unwrap_or(env!("CARGO_BIN_EXE_sgrep").to_owned());
        let pool_seed = random::number_from_environment("SGREP_POOL_SEED", random::seeds().start);
        Harness {
            root: root.to_owned(),
            baseline: link_by_each_name(&baseline, &root.join("baseline")),
            tested: link_by_each_name(&tested, &root.join("tested")),
            strictness: Strictness::from_environment(),
            pool: Pool::create(root, pool_seed),
            pool_seed,
        }
    }

    /// Runs one case with both binaries. Its folder is kept only if there is something to look at.
    fn check(&self, seed: u64, summary: &Mutex<Summary>) {
        let folder = self.root.join(format!("case-{seed}"));
        let case = draw::case(seed, &folder, &self.pool);
        let expected = run::run(&case, &self.baseline, BASELINE_TIME_LIMIT);
        let verdict = self.judge(&case, &expected);
        summary.lock().unwrap().add(&case, &expected, &verdict);
        let finding = match verdict {
            Verdict::Same => return fs::remove_dir_all(folder).unwrap(),
            Verdict::TooSlow => "skipped, since the baseline is too slow".to_owned(),
            Verdict::Unstable(difference) => format!("the baseline varies: {difference}"),
            Verdict::Different(difference) => format!("FAILED: {difference}"),
        };
        println!(
            "SGREP_SEED={seed} SGREP_POOL_SEED={}: {finding}\n  {}\n  {}",
            self.pool_seed,
            case.shell_command(&self.baseline),
            case.shell_command(&self.tested),
        );
    }

    fn judge(&self, case: &Case, expected: &Outcome) -> Verdict {
        if expected.ending == Ending::TimedOut {
            return Verdict::TooSlow;
        }
        let actual = run::run(case, &self.tested, TESTED_TIME_LIMIT);
        let Some(difference) = compare::difference(case, expected, &actual, self.strictness) else {
            return Verdict::Same;
        };
        // Where threads change the baseline's output, its output on one thread is the right one.
        let mut on_one_thread = case.clone();
        on_one_thread.push("-j1");
        let alone = run::run(&on_one_thread, &self.baseline, TESTED_TIME_LIMIT);
        if matches!(alone.ending, Ending::Exited(0..=2))
            && compare::difference(case, &alone, &actual, self.strictness).is_none()
        {
            return Verdict::Unstable(format!("it agrees only with -j1; {difference}"));
        }
        // A baseline that varies excuses neither a hang nor a crash.
        if matches!(actual.ending, Ending::Exited(0..=2) | Ending::OutputLimit) {
            for _ in 0..BASELINE_RERUNS {
                let again = run::run(case, &self.baseline, TESTED_TIME_LIMIT);
                if let Some(own) = compare::difference(case, expected, &again, self.strictness) {
                    return Verdict::Unstable(own);
                }
            }
        }
        Verdict::Different(difference)
    }
}

/// sgrep's behaviour and messages depend on its name, so both binaries run under the same ones.
fn link_by_each_name(binary: &str, folder: &Path) -> PathBuf {
    let target = fs::canonicalize(binary).unwrap_or_else(|error| panic!("{binary}: {error}"));
    fs::create_dir(folder).unwrap();
    for name in PROGRAM_NAMES {
        std::os::unix::fs::symlink(&target, folder.join(name)).unwrap();
    }
    folder.to_owned()
}

#[test]
#[ignore = "needs an earlier sgrep, named in SGREP_BASELINE"]
fn output_and_status_are_the_baselines() {
    let mut root =
        tempfile::TempDir::with_prefix_in("baseline-", env!("CARGO_TARGET_TMPDIR")).unwrap();
    let harness = Harness::new(root.path());
    // Kept from here on, so that printed commands work even if the run is interrupted.
    root.disable_cleanup(true);
    let seeds = Mutex::new(random::seeds());
    let summary = Mutex::new(Summary::default());
    let next_seed = || {
        if summary.lock().unwrap().failures >= MAX_FAILURES {
            return None;
        }
        seeds.lock().unwrap().next()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        // One thread more than the cores fills the gaps while processes start and end.
        for _ in 0..=cores {
            scope.spawn(|| {
                while let Some(seed) = next_seed() {
                    harness.check(seed, &summary);
                }
            });
        }
    });

    let summary = summary.into_inner().unwrap();
    summary.print(&harness.baseline.join("sgrep"));
    if summary.all_same() {
        root.disable_cleanup(false);
    } else {
        println!("the inputs are kept in {}", root.path().display());
    }
    assert_eq!(summary.failures, 0, "cases differ from the baseline");
}
