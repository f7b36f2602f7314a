//! The colours of `GREP_COLORS`.

use super::Writer;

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
    no_erase: bool,
}

impl Colors {
    /// The default colours, then `legacy` for matches, then `settings` up to the first that is malformed.
    /// Also says whether `legacy` had any effect.
    pub fn new(legacy: &str, settings: &str) -> (Colors, bool) {
        let is_color = |value: &str| {
            value
                .bytes()
                .all(|byte| byte == b';' || byte.is_ascii_digit())
        };
        let mut colors = Colors::default();
        colors.apply("ms=01;31:mc=01;31:fn=35:ln=32:bn=32:se=36", is_color);
        // No setting can give this, so it shows which of the two are left to `legacy`.
        const UNSET: &str = "-";
        let legacy = Some(legacy).filter(|legacy| !legacy.is_empty() && is_color(legacy));
        if legacy.is_some() {
            (colors.selected_match, colors.context_match) = (UNSET.to_owned(), UNSET.to_owned());
        }
        colors.apply(settings, is_color);
        let unset = [&mut colors.selected_match, &mut colors.context_match]
            .into_iter()
            .filter(|color| *color == UNSET);
        let used = unset
            .map(|color| *color = legacy.unwrap_or_default().to_owned())
            .count()
            > 0;
        (colors, used)
    }

    fn apply(&mut self, settings: &str, is_color: impl Fn(&str) -> bool) {
        for setting in settings.split(':') {
            let (name, value) = setting
                .split_once('=')
                .map_or((setting, None), |(name, value)| (name, Some(value)));
            if value.is_some_and(|value| name.is_empty() || !is_color(value)) {
                return;
            }
            let color = match name {
                "ms" | "mt" => &mut self.selected_match,
                "mc" => &mut self.context_match,
                "sl" => &mut self.selected_line,
                "cx" => &mut self.context_line,
                "fn" => &mut self.file_name,
                "ln" => &mut self.line_number,
                "bn" => &mut self.byte_offset,
                "se" => &mut self.separator,
                _ => {
                    self.reverse |= name == "rv";
                    self.no_erase |= name == "ne";
                    continue;
                }
            };
            if let Some(value) = value {
                value.clone_into(color);
            }
            if name == "mt" {
                self.context_match.clone_from(&self.selected_match);
            }
        }
    }

    fn sequence(&self, out: &mut Writer, parameters: &str) {
        out.write(b"\x1B[");
        out.write(parameters.as_bytes());
        out.write(if self.no_erase { b"m" } else { b"m\x1B[K" });
    }

    #[inline]
    pub fn start(&self, out: &mut Writer, color: &str) {
        if !color.is_empty() {
            self.sequence(out, color);
        }
    }

    #[inline]
    pub fn end(&self, out: &mut Writer, color: &str) {
        if !color.is_empty() {
            self.sequence(out, "");
        }
    }

    #[inline]
    pub fn paint(&self, out: &mut Writer, color: &str, write: impl FnOnce(&mut Writer)) {
        self.start(out, color);
        write(out);
        self.end(out, color);
    }
}
