//! The inputs that are too costly to make for each case: large files, and trees of many files.

use super::case::Mode;
use super::encoding::Encoding;
use super::sequences::{self, Format, Layout, Records};
use super::text::{self, Lines, Quirk};
use crate::random::Draw;
use fastrand::Rng;
use std::fs;
use std::path::Path;

/// Just over the eight blocks from which a file is shared among threads.
const SMALLEST_LARGE: usize = (16 << 20) / 10;
const LARGEST: usize = 5 << 20;
/// Enough for several of the batches in which small files are searched ahead.
const TREE_FILES: usize = 90;

pub struct Input {
    /// Relative to the folder of any case.
    pub path: String,
    /// The contents before they were encoded.
    pub contents: Vec<u8>,
    pub encoding: Encoding,
}

pub struct Tree {
    pub path: String,
    pub files: Vec<Input>,
}

/// The inputs for one mode.
pub struct Inputs {
    pub large_files: Vec<Input>,
    /// Trees of files of a few hundred bytes.
    pub small_trees: Vec<Tree>,
    /// Trees in which some files print too much, or are too large, to be searched ahead.
    pub large_trees: Vec<Tree>,
}

pub struct Pool {
    lines: Inputs,
    dna: Inputs,
    protein: Inputs,
}

impl Pool {
    /// Writes the files under `root`, of which the cases' folders must be children.
    pub fn create(root: &Path, seed: u64) -> Pool {
        let mut rng = Rng::with_seed(seed);
        let mut create = |mode, name| {
            let folder = format!("pool/{name}");
            let rng = rng.fork();
            Builder {
                root,
                folder,
                mode,
                rng,
            }
            .inputs()
        };
        Pool {
            lines: create(Mode::Lines, "text"),
            dna: create(Mode::Dna, "dna"),
            protein: create(Mode::Protein, "protein"),
        }
    }

    pub fn inputs(&self, mode: Mode) -> &Inputs {
        match mode {
            Mode::Lines => &self.lines,
            Mode::Dna => &self.dna,
            Mode::Protein => &self.protein,
        }
    }
}

/// About `size` bytes of any kind that suits `mode`.
pub fn any_contents(rng: &mut Rng, mode: Mode, size: usize) -> Vec<u8> {
    if mode != Mode::Lines {
        return Layout::draw(rng).generate(rng, mode, size);
    }
    let lines = rng.pick(&[Lines::Ordinary, Lines::Ordinary, Lines::Tiny, Lines::Single]);
    let quirk = if rng.one_in(4) {
        rng.pick(&Quirk::ALL)
    } else {
        Quirk::None
    };
    text::generate(rng, size, lines, quirk)
}

struct Builder<'a> {
    root: &'a Path,
    folder: String,
    mode: Mode,
    rng: Rng,
}

impl Builder<'_> {
    fn inputs(mut self) -> Inputs {
        let large_files = match self.mode {
            Mode::Lines => self.large_texts(),
            Mode::Dna => self.large_dna(),
            Mode::Protein => self.large_proteins(),
        };
        Inputs {
            large_files,
            small_trees: vec![
                self.tree("small-1", &[]),
                self.tree("small-2", &[9000, 30_000]),
            ],
            large_trees: vec![
                self.tree(
                    "large-1",
                    &[500_000, 450_000, 300_000, 200_000, 150_000, 90_000],
                ),
                self.tree("large-2", &[SMALLEST_LARGE, 100_000, 100_000]),
                self.tree("large-3", &[4_300_000, 200_000]),
            ],
        }
    }

    /// Most large files are near the least size, which tests as much in less time.
    fn large_size(&mut self) -> usize {
        let most = if self.rng.one_in(6) { LARGEST } else { 2 << 20 };
        self.rng.usize(SMALLEST_LARGE..most)
    }

    fn large_texts(&mut self) -> Vec<Input> {
        let mut files = Vec::new();
        for lines in [Lines::Ordinary, Lines::SomeHuge] {
            for quirk in Quirk::ALL {
                files.push(self.large_text(lines, quirk, Encoding::Plain));
            }
        }
        for lines in [
            Lines::Ordinary,
            Lines::SomeHuge,
            Lines::Tiny,
            Lines::Aligned,
            Lines::Single,
        ] {
            files.push(self.large_text(lines, Quirk::None, Encoding::Plain));
            let quirk = self.rng.pick(&Quirk::ALL);
            files.push(self.large_text(lines, quirk, Encoding::Plain));
        }
        for encoding in [
            Encoding::Gzip,
            Encoding::TruncatedGzip,
            Encoding::Zstd,
            Encoding::Utf16,
            Encoding::Bgzip,
            Encoding::Zip,
            Encoding::GzippedTar,
        ] {
            let lines = self.rng.pick(&[Lines::Ordinary, Lines::SomeHuge]);
            let quirk = self.rng.pick(&[Quirk::None, Quirk::Crlf]);
            files.push(self.large_text(lines, quirk, encoding));
        }
        // From a pipe, a line this long goes to a temporary file.
        let line = text::generate(&mut self.rng, LARGEST, Lines::Single, Quirk::None);
        files.push(self.write("longest-line", line, Encoding::Plain));
        files
    }

    fn large_text(&mut self, lines: Lines, quirk: Quirk, encoding: Encoding) -> Input {
        let size = self.large_size();
        let contents = text::generate(&mut self.rng, size, lines, quirk);
        self.write(&format!("{lines:?}-{quirk:?}-{size}"), contents, encoding)
    }

    fn large_dna(&mut self) -> Vec<Input> {
        use sequences::Quirk::{BlankLines, Crlf, Interleaved, Malformed, None};
        let mut files = Vec::new();
        for format in [Format::Fasta, Format::WrappedFasta, Format::Fastq] {
            for records in [Records::Tiny, Records::Short, Records::Long, Records::Mixed] {
                files.push(self.large_sequences(format, records, None, Encoding::Plain));
            }
            for quirk in [Crlf, BlankLines, Malformed] {
                let records = self
                    .rng
                    .pick(&[Records::Short, Records::Long, Records::Mixed]);
                files.push(self.large_sequences(format, records, quirk, Encoding::Plain));
            }
        }
        files.extend([
            self.large_sequences(Format::Fastq, Records::Short, Malformed, Encoding::Plain),
            self.large_sequences(Format::WrappedFastq, Records::Mixed, None, Encoding::Plain),
            self.large_sequences(Format::Raw, Records::Long, None, Encoding::Plain),
            self.large_sequences(Format::Fastq, Records::Short, None, Encoding::Gzip),
            self.large_sequences(Format::WrappedFasta, Records::Long, None, Encoding::Zstd),
            self.large_sequences(Format::Fastq, Records::Short, None, Encoding::Bgzip),
            self.large_sequences(Format::WrappedFasta, Records::Mixed, None, Encoding::Zip),
            self.large_sequences(Format::Fastq, Records::Short, Interleaved, Encoding::Plain),
            self.large_sequences(Format::Fasta, Records::Mixed, Interleaved, Encoding::Plain),
        ]);
        files
    }

    fn large_proteins(&mut self) -> Vec<Input> {
        let quirk = sequences::Quirk::None;
        vec![
            self.large_sequences(Format::WrappedFasta, Records::Short, quirk, Encoding::Plain),
            self.large_sequences(Format::Fasta, Records::Mixed, quirk, Encoding::Plain),
        ]
    }

    fn large_sequences(
        &mut self,
        format: Format,
        records: Records,
        quirk: sequences::Quirk,
        encoding: Encoding,
    ) -> Input {
        let size = self.large_size();
        let layout = Layout {
            format,
            records,
            quirk,
        };
        let contents = layout.generate(&mut self.rng, self.mode, size);
        self.write(
            &format!("{format:?}-{records:?}-{quirk:?}-{size}"),
            contents,
            encoding,
        )
    }

    /// Small files in nested folders, with one file of each of `larger_sizes`, and a symbolic link.
    fn tree(&mut self, name: &str, larger_sizes: &[usize]) -> Tree {
        let mut sizes: Vec<usize> = (0..TREE_FILES).map(|_| self.rng.usize(..600)).collect();
        sizes.extend(larger_sizes);
        sizes.push(0);
        self.rng.shuffle(&mut sizes);
        let mut files = Vec::new();
        for (number, size) in sizes.into_iter().enumerate() {
            let folder = self.rng.pick(&["", "a/", "a/deep/", "b/", "c/", "skip/"]);
            let extension = self.rng.pick(&["txt", "txt", "log"]);
            let contents = any_contents(&mut self.rng, self.mode, size);
            let path = format!("{name}/{folder}{number}.{extension}");
            let encoding = match number % 30 {
                7 => Encoding::Gzip,
                19 => Encoding::Zip,
                _ => Encoding::Plain,
            };
            files.push(self.write(&path, contents, encoding));
        }
        let path = format!("{}/{name}", self.folder);
        std::os::unix::fs::symlink("a/deep", self.root.join(&path).join("link")).unwrap();
        Tree {
            path: format!("../{path}"),
            files,
        }
    }

    fn write(&self, name: &str, contents: Vec<u8>, encoding: Encoding) -> Input {
        let path = match encoding {
            Encoding::Plain => format!("{}/{name}", self.folder),
            _ => format!("{}/{name}.{encoding:?}", self.folder),
        };
        let absolute = self.root.join(&path);
        fs::create_dir_all(absolute.parent().unwrap()).unwrap();
        fs::write(absolute, encoding.encode(&contents)).unwrap();
        Input {
            path: format!("../{path}"),
            contents,
            encoding,
        }
    }
}
