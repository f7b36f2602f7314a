//! The C library's locales, as values. Nothing here changes the locale of the process.

use std::ffi::{CStr, c_char, c_int};

/// A locale that is never freed.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Handle(libc::locale_t);

// SAFETY: a locale is not changed after `newlocale`, so any thread may read it.
unsafe impl Send for Handle {}
// SAFETY: the same.
unsafe impl Sync for Handle {}

/// Zeroed, this is a fresh `mbstate_t`, which is no larger on any system.
type ConversionState = [u64; 16];

/// What `mbrtowc` returns if the bytes run out within a character.
const INCOMPLETE: usize = usize::MAX - 1;

// SAFETY: the functions marked as safe take any character, and read only the locale, which a
// `Handle` keeps valid.
unsafe extern "C" {
    pub safe fn towupper_l(c: u32, locale: Handle) -> u32;
    pub safe fn towlower_l(c: u32, locale: Handle) -> u32;
    pub safe fn iswalnum_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswalpha_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswblank_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswcntrl_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswdigit_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswgraph_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswlower_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswprint_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswpunct_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswspace_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswupper_l(c: u32, locale: Handle) -> c_int;
    pub safe fn iswxdigit_l(c: u32, locale: Handle) -> c_int;

    fn wcsxfrm_l(
        key: *mut libc::wchar_t,
        text: *const libc::wchar_t,
        size: usize,
        locale: Handle,
    ) -> usize;
    fn mbrtowc(
        character: *mut libc::wchar_t,
        bytes: *const c_char,
        length: usize,
        state: *mut ConversionState,
    ) -> usize;
}

/// What some bytes start with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// A character, and how many bytes it takes.
    Character(char, usize),
    /// A byte that is no part of a character.
    Invalid,
    /// A character that more bytes could finish.
    Incomplete,
}

impl Handle {
    /// The C locale, but for the categories in `mask`, which are those that the environment names.
    /// Returns `None` if any of those is not installed.
    pub fn from_environment(mask: c_int) -> Option<Handle> {
        // SAFETY: the name is a C string, and there is no base.
        let locale = unsafe { libc::newlocale(mask, c"".as_ptr(), std::ptr::null_mut()) };
        (!locale.is_null()).then_some(Handle(locale))
    }

    pub fn c() -> Handle {
        Handle::from_environment(0).expect("the C locale is built in")
    }

    /// The name of the encoding.
    pub fn codeset(self) -> &'static CStr {
        // SAFETY: `nl_langinfo` returns a C string that lasts as long as the locale.
        self.adopted(|| unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) })
    }

    /// The first character of `text`.
    pub fn decode(self, text: &[u8]) -> Decoded {
        let mut code = 0;
        let mut state = ConversionState::default();
        // SAFETY: no more of `text` is read than it holds, and the other pointers are to locals.
        let size = self.adopted(|| unsafe {
            mbrtowc(&mut code, text.as_ptr().cast(), text.len(), &mut state)
        });
        match char::from_u32(code as u32) {
            _ if size == INCOMPLETE => Decoded::Incomplete,
            Some(character) if size <= text.len() => Decoded::Character(character, size.max(1)),
            _ => Decoded::Invalid,
        }
    }

    /// The first level of the key by which `c` sorts. Accents and case are in later levels.
    pub fn primary_weight(self, c: char) -> Vec<libc::wchar_t> {
        const LEVEL_SEPARATOR: libc::wchar_t = 1;
        const MAX_KEY_SIZE: usize = 64;
        let text = [c as libc::wchar_t, 0];
        let mut key = [0; MAX_KEY_SIZE];
        // SAFETY: `text` ends with a NUL, and no more is written than `key` holds.
        let length = unsafe { wcsxfrm_l(key.as_mut_ptr(), text.as_ptr(), key.len(), self) };
        let key = &key[..length.min(MAX_KEY_SIZE)];
        let mut levels = key.split(|&weight| weight == LEVEL_SEPARATOR);
        levels.next().unwrap_or_default().to_vec()
    }

    pub fn wildcard_matches(self, pattern: &CStr, name: &CStr) -> bool {
        // SAFETY: both pointers are to C strings that outlive the call, which only reads them.
        self.adopted(|| unsafe { libc::fnmatch(pattern.as_ptr(), name.as_ptr(), 0) == 0 })
    }

    /// Makes this the thread's locale for the time of a call that cannot be given one.
    fn adopted<T>(self, call: impl FnOnce() -> T) -> T {
        // SAFETY: the locale is valid for ever.
        let previous = unsafe { libc::uselocale(self.0) };
        let result = call();
        // SAFETY: that was this thread's locale a moment ago.
        unsafe { libc::uselocale(previous) };
        result
    }
}
