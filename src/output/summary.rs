//! What is printed in place of results: counts, names of files, the tally and the plan.

use super::rows::{self, Cell};
use super::{Format, Origin, Out, Style, escape, grep};

pub fn count(out: &mut Out, style: &Style, origin: Origin, count: u64) {
    if style.format == Format::Json {
        return rows::row(
            out,
            style,
            rows::path(style, origin).into_iter().chain([("count", Cell::Number(count), "")]),
        );
    }
    if origin.shown {
        grep::name(out, style, origin.name, b':');
    }
    out.number(count);
    out.end_line(b'\n');
}

pub fn file_name(out: &mut Out, style: &Style, origin: Origin) {
    if style.format == Format::Json {
        return rows::row(out, style, [("path", Cell::Text(origin.name), "")]);
    }
    grep::name(out, style, origin.name, b'\n');
    out.flush_if_by_line();
}

pub fn tally(out: &mut Out, style: &Style, count: u64, name: &[u8]) {
    let color = if count > 0 { style.colors.selected_match.as_str() } else { "" };
    rows::row(out, style, [("count", Cell::Number(count), ""), ("name", Cell::Text(name), color)]);
}

pub fn fact(out: &mut Out, style: &Style, subject: &str, fact: &str) {
    out.write(subject.as_bytes());
    out.write(b": ");
    escape::field(out, fact.as_bytes(), style.terminal);
    out.end_line(b'\n');
}
