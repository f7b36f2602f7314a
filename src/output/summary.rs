//! What is printed in place of results: counts, names of files, the tally and the plan.

use super::rows::{self, Cell};
use super::{Format, InputInfo, Style, Writer, escape, grep};

pub fn count(out: &mut Writer, style: &Style, input_info: InputInfo, count: u64) {
    if style.format == Format::Json {
        return rows::row(
            out,
            style,
            rows::path(style, input_info)
                .into_iter()
                .chain([("count", Cell::Number(count), "")]),
        );
    }
    if input_info.shown {
        grep::name(out, style, input_info.name, b':');
    }
    out.number(count);
    out.end_line(b'\n');
}

pub fn file_name(out: &mut Writer, style: &Style, input_info: InputInfo) {
    if style.format == Format::Json {
        return rows::row(out, style, [("path", Cell::Text(input_info.name), "")]);
    }
    grep::name(out, style, input_info.name, b'\n');
    out.flush_if_by_line();
}

pub fn tally(out: &mut Writer, style: &Style, count: u64, name: &[u8]) {
    let color = if count > 0 {
        style.colors.selected_match.as_str()
    } else {
        ""
    };
    rows::row(
        out,
        style,
        [
            ("count", Cell::Number(count), ""),
            ("name", Cell::Text(name), color),
        ],
    );
}

pub fn fact(out: &mut Writer, style: &Style, subject: &str, fact: &str) {
    out.write(subject.as_bytes());
    out.write(b": ");
    escape::field(out, fact.as_bytes(), style.terminal);
    out.end_line(b'\n');
}
