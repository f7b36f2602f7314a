//! Decompresses the `.Z` files of Unix's `compress`.
//!
//! After three bytes of header come LZW codes, lowest bit first. They are 9 bits wide at first, and
//! a bit wider each time that the table fills. They are written eight at a time, and a change of
//! width leaves the rest of those eight unused. There is no end marker and no checksum.

const HEADER_LENGTH: usize = 3;
const FIRST_WIDTH: u32 = 9;
const MAX_WIDTH: u32 = 16;
const CODES_IN_GROUP: u32 = 8;
/// In the header's last byte: the greatest width, and the flag for block mode, in which [`CLEAR`]
/// is in use.
const WIDTH_BITS: u8 = 0x1F;
const BLOCK_MODE: u8 = 0x80;
/// The code that empties the table.
const CLEAR: usize = 256;

/// What is wrong with the data.
pub type Corruption = &'static str;

#[derive(Default)]
pub struct Lzw {
    header: Vec<u8>,
    is_block_mode: bool,
    max_width: u32,
    width: u32,
    /// Bits that have been read and not used, and how many they are.
    bits: u32,
    bit_count: u32,
    /// How many codes of the current group have been read.
    codes_read: u32,
    /// How many bytes of an unused part of a group are yet to be skipped.
    unused_bytes: usize,
    /// The string of each code: that of an earlier code, and one more byte.
    table: Vec<TableEntry>,
    /// The last code, and the first byte of its string.
    previous: Option<TableEntry>,
    /// What is yet to be written of that string, from its end to its start.
    pending: Vec<u8>,
}

#[derive(Clone, Copy)]
struct TableEntry {
    code: u16,
    byte: u8,
}

impl Lzw {
    /// Whether the data could end here.
    pub fn has_header(&self) -> bool {
        self.header.len() == HEADER_LENGTH
    }

    /// Decompresses until `input` is used up or `output` is full, and moves each past what it did.
    pub fn run(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<(), Corruption> {
        while !self.has_header() {
            let Some(&byte) = input.split_off_first() else {
                return Ok(());
            };
            self.read_header_byte(byte)?;
        }
        loop {
            while let Some(&byte) = self.pending.last() {
                let Some(slot) = output.split_off_first_mut() else {
                    return Ok(());
                };
                *slot = byte;
                self.pending.pop();
            }
            match self.next_code(input) {
                Some(code) => self.expand(code)?,
                None => return Ok(()),
            }
        }
    }

    fn read_header_byte(&mut self, byte: u8) -> Result<(), Corruption> {
        self.header.push(byte);
        if !self.has_header() {
            return Ok(());
        }
        self.is_block_mode = byte & BLOCK_MODE != 0;
        self.max_width = u32::from(byte & WIDTH_BITS);
        if !(FIRST_WIDTH..=MAX_WIDTH).contains(&self.max_width) {
            return Err("invalid width of codes");
        }
        self.width = FIRST_WIDTH;
        let reserved = 256 + usize::from(self.is_block_mode);
        self.table = vec![TableEntry { code: 0, byte: 0 }; reserved];
        Ok(())
    }

    fn next_code(&mut self, input: &mut &[u8]) -> Option<usize> {
        while self.unused_bytes > 0 {
            input.split_off_first()?;
            self.unused_bytes -= 1;
        }
        while self.bit_count < self.width {
            self.bits |= u32::from(*input.split_off_first()?) << self.bit_count;
            self.bit_count += 8;
        }
        let code = self.bits & ((1 << self.width) - 1);
        self.bits >>= self.width;
        self.bit_count -= self.width;
        self.codes_read = (self.codes_read + 1) % CODES_IN_GROUP;
        Some(code as usize)
    }

    /// Makes the string of `code` pending, and adds to the table.
    fn expand(&mut self, code: usize) -> Result<(), Corruption> {
        if code == CLEAR && self.is_block_mode {
            self.table.truncate(CLEAR + 1);
            self.previous = None;
            self.change_width(FIRST_WIDTH);
            return Ok(());
        }
        let mut rest = code;
        if code >= self.table.len() {
            // The KwKwK case: a code that is being defined is the previous string plus its own
            // first byte.
            let is_being_defined = code == self.table.len();
            let previous = self.previous.filter(|_| is_being_defined);
            let previous = previous.ok_or("invalid code")?;
            self.pending.push(previous.byte);
            rest = usize::from(previous.code);
        }
        while rest > usize::from(u8::MAX) {
            let entry = self.table[rest];
            self.pending.push(entry.byte);
            rest = usize::from(entry.code);
        }
        let byte = rest as u8;
        self.pending.push(byte);

        if let Some(previous) = self.previous
            && self.table.len() < 1 << self.max_width
        {
            let code = previous.code;
            self.table.push(TableEntry { code, byte });
        }
        let code = code as u16;
        self.previous = Some(TableEntry { code, byte });
        if self.table.len() == 1 << self.width && self.width < self.max_width {
            self.change_width(self.width + 1);
        }
        Ok(())
    }

    fn change_width(&mut self, width: u32) {
        let unused_codes = (CODES_IN_GROUP - self.codes_read) % CODES_IN_GROUP;
        // A group ends on a byte boundary, so dropping the buffered bits leaves whole bytes to
        // skip.
        self.unused_bytes = (unused_codes * self.width / 8) as usize;
        self.bits = 0;
        self.bit_count = 0;
        self.codes_read = 0;
        self.width = width;
    }
}
