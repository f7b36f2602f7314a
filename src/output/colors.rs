//! The colours of `GREP_COLORS`.

use super::writer::Writer;

/// grep's colours, written as `GREP_COLORS` would give them.
const DEFAULT_SETTINGS: &str = "ms=01;31:mc=01;31:fn=35:ln=32:bn=32:se=36";

/// Marks a colour that no setting has given, since none can be spelt so.
const UNSET: &str = "-";

/// Each colour is the parameters of an SGR sequence; an empty one prints nothing.
#[derive(Default)]
pub struct Colors {
    pub selected_match: String,
    pub context_match: String,
    pub selected_line: String,
    pub context_line: String,
    pub file_name: String,
    pub line_number: String,
    pub byte_offset: String,
    pub separator: String,
    /// With `-v`, selected and context lines swap colours.
    pub reverse: bool,
    /// Whether to leave out the sequence that erases to the end of the line.
    no_erase: bool,
}

impl Colors {
    /// The default colours, then `legacy` (from `GREP_COLOR`) for matches, then `settings`.
    /// Also says whether `legacy` had any effect.
    pub fn new(legacy: &str, settings: &str) -> (Colors, bool) {
        let mut colors = Colors::default();
        colors.apply(DEFAULT_SETTINGS);
        if !legacy.is_empty() && is_color(legacy) {
            UNSET.clone_into(&mut colors.selected_match);
            UNSET.clone_into(&mut colors.context_match);
        }
        colors.apply(settings);

        let mut used_legacy = false;
        for color in [&mut colors.selected_match, &mut colors.context_match] {
            if color == UNSET {
                legacy.clone_into(color);
                used_legacy = true;
            }
        }
        (colors, used_legacy)
    }

    /// Applies settings up to the first that is malformed. Unknown names are passed over.
    fn apply(&mut self, settings: &str) {
        for setting in settings.split(':') {
            let name = match setting.split_once('=') {
                Some((name, value)) if name.is_empty() || !is_color(value) => return,
                Some((name, value)) => {
                    if let Some(color) = self.color_named(name) {
                        value.clone_into(color);
                    }
                    name
                }
                None => setting,
            };
            match name {
                "mt" => self.context_match.clone_from(&self.selected_match),
                "rv" => self.reverse = true,
                "ne" => self.no_erase = true,
                _ => {}
            }
        }
    }

    fn color_named(&mut self, name: &str) -> Option<&mut String> {
        match name {
            "ms" | "mt" => Some(&mut self.selected_match),
            "mc" => Some(&mut self.context_match),
            "sl" => Some(&mut self.selected_line),
            "cx" => Some(&mut self.context_line),
            "fn" => Some(&mut self.file_name),
            "ln" => Some(&mut self.line_number),
            "bn" => Some(&mut self.byte_offset),
            "se" => Some(&mut self.separator),
            _ => None,
        }
    }

    fn write_sequence(&self, out: &mut Writer, parameters: &str) {
        out.write(b"\x1B[");
        out.write(parameters.as_bytes());
        out.write(if self.no_erase { b"m" } else { b"m\x1B[K" });
    }

    #[inline]
    pub fn start(&self, out: &mut Writer, color: &str) {
        if !color.is_empty() {
            self.write_sequence(out, color);
        }
    }

    #[inline]
    pub fn end(&self, out: &mut Writer, color: &str) {
        if !color.is_empty() {
            self.write_sequence(out, "");
        }
    }

    /// Has `write` write in `color`.
    #[inline]
    pub fn paint(&self, out: &mut Writer, color: &str, write: impl FnOnce(&mut Writer)) {
        self.start(out, color);
        write(out);
        self.end(out, color);
    }
}

fn is_color(value: &str) -> bool {
    value
        .bytes()
        .all(|byte| byte == b';' || byte.is_ascii_digit())
}
