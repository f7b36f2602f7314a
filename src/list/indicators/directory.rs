//! Lists the files in a directory of feeds.

use crate::list::error::Error;
use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Every file below `root`, in the order of their names. Hidden files and directories are skipped,
/// and symlinks are followed.
pub fn files_in(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    // A symlink can lead back to a directory that has been listed.
    let mut listed = BTreeSet::new();
    let mut pending = vec![root.to_owned()];
    while let Some(path) = pending.pop() {
        let unreadable = |cause| Error::Unreadable {
            file: path.display().to_string(),
            cause,
        };
        let metadata = fs::metadata(&path).map_err(unreadable)?;
        if metadata.is_dir() && listed.insert((metadata.dev(), metadata.ino())) {
            let children = visible_children(&path).map_err(unreadable)?;
            pending.extend(children.into_iter().rev());
        } else if metadata.is_file() {
            files.push(path);
        }
    }
    Ok(files)
}

fn visible_children(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
