//! What is odd about the records of an input, and worth a notice.

use bstr::ByteSlice;

#[derive(Clone, Default)]
pub struct Oddities {
    /// Records whose `>` comes in the middle of a line.
    pub joined: Records,
    /// Records of GenBank or EMBL that only say where their bases are to be found.
    pub without_bases: Records,
    /// Those whose bases are not as many as their first line says.
    pub of_other_length: Records,
    /// Records that have punctuation of a kind that annotation has, among their bases.
    pub with_text: Records,
}

#[derive(Clone, Default)]
pub struct Records {
    count: u64,
    first_name: Vec<u8>,
}

impl Records {
    pub fn add(&mut self, name: &[u8]) {
        if self.count == 0 {
            self.first_name = name.to_vec();
        }
        self.count += 1;
    }

    /// Notes the first record, and counts no others.
    pub fn add_once(&mut self, name: &[u8]) {
        if self.count == 0 {
            self.add(name);
        }
    }

    fn notice(&self, predicate: &str) -> Option<String> {
        let name = self.first_name.to_str_lossy();
        match self.count.checked_sub(1)? {
            0 => Some(format!("record {name:.80} {predicate}")),
            more => Some(format!(
                "record {name:.80} {predicate} (and {more} more like it)"
            )),
        }
    }
}

impl Oddities {
    pub fn notices(&self) -> Vec<String> {
        let joined = self.joined.notice(
            "starts in the middle of a line, as when a file with no final newline is joined to \
             another; it was read as a record of its own",
        );
        let without_bases = self.without_bases.notice(
            "has no sequence in this file, so nothing can match it; download it in full, or as \
             FASTA",
        );
        let of_other_length = self
            .of_other_length
            .notice("is not as long as its first line says, so its positions may be wrong");
        let with_text = self.with_text.notice(
            "has text among its bases, as when a GenBank file is joined to FASTA, so its positions \
             may be wrong",
        );
        let notices = [joined, without_bases, of_other_length, with_text];
        notices.into_iter().flatten().collect()
    }
}
