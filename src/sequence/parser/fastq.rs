//! The states that only FASTQ has: the `+` line and the quality.

use super::{Parser, State, find_line_end, is_space};
use crate::sequence::error::{ParseError, Problem};

impl Parser {
    /// The `+` line may repeat the name. If it names another record, two have been spliced.
    pub(super) fn read_plus(
        &mut self,
        text: &[u8],
        at: usize,
        matched: usize,
    ) -> Result<usize, ParseError> {
        if is_space(text[at]) && (matched == 0 || matched == self.name.len()) {
            self.state = State::PlusDescription;
            return Ok(at);
        }
        let same = text[at..]
            .iter()
            .zip(&self.name[matched..])
            .take_while(|(seen, expected)| seen == expected)
            .count();
        if same == 0 {
            let problem = Problem::WrongName;
            return Err(ParseError { at, problem });
        }
        self.state = State::Plus(matched + same);
        Ok(at + same)
    }

    /// The quality may take several lines and start with any letter, so only its length says
    /// where it ends.
    pub(super) fn read_quality(&mut self, text: &[u8], at: usize) -> Result<usize, ParseError> {
        let line_end = find_line_end(text, at);
        let line = &text[at..line_end.unwrap_or(text.len())];
        let missing = self.bases - self.qualities;
        let (letters, excess) = line.split_at(missing.min(line.len() as u64) as usize);
        self.qualities += letters.len() as u64;
        if !excess.iter().all(|&byte| is_space(byte)) {
            let problem = Problem::WrongQualityLength { bases: self.bases };
            return Err(ParseError { at, problem });
        }
        let Some(line_end) = line_end else {
            return Ok(text.len());
        };
        if self.qualities == self.bases {
            self.state = State::Between;
        }
        Ok(line_end + 1)
    }
}
