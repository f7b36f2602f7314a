//! Draws the headline rows as an SVG.

/// The label of each row that the chart shows, and its caption.
pub const HEADLINES: [(&str, &str); 4] = [
    ("3", "A motif on both strands of a 497 MB genome"),
    ("15", "Reads with an adapter, from 386 MB of FASTQ"),
    ("9", "1,000 indicators in 500 MB of logs"),
    ("6", "Numbered lines with INFO, from 500 MB of logs"),
];

// Lengths are in pixels.
const TITLE_HEIGHT: usize = 36;
const GROUP_HEIGHT: usize = 76;
const LONGEST_BAR: f64 = 490.0;
const SGREP_COLOR: &str = "#1f6feb";
const PEER_COLOR: &str = "#9aa4af";

pub struct Bar {
    pub tool: String,
    pub seconds: f64,
}

/// The bars of one row: sgrep's, then the fastest peer's.
pub struct Group {
    pub caption: &'static str,
    pub bars: [Bar; 2],
}

/// `None` if the row is not in the chart.
pub fn caption(row_label: &str) -> Option<&'static str> {
    let (_, caption) = HEADLINES.iter().find(|(label, _)| *label == row_label)?;
    Some(caption)
}

pub fn draw(groups: &[Group]) -> String {
    let bars = groups.iter().flat_map(|group| &group.bars);
    let most_seconds = bars.map(|bar| bar.seconds).fold(0.0, f64::max);
    let height = TITLE_HEIGHT + GROUP_HEIGHT * groups.len();
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='{height}' \
         font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='12' y='20' fill='#555'>\
         Seconds, beside the fastest other tool. Shorter is better.</text>\n"
    );
    for (index, Group { caption, bars }) in groups.iter().enumerate() {
        let caption_y = TITLE_HEIGHT + GROUP_HEIGHT * index + 12;
        svg += &format!("<text x='12' y='{caption_y}' font-weight='bold'>{caption}</text>\n");
        let [sgrep, peer] = bars;
        svg += &draw_bar(sgrep, SGREP_COLOR, caption_y + 8, most_seconds);
        svg += &draw_bar(peer, PEER_COLOR, caption_y + 30, most_seconds);
    }
    svg + "</svg>\n"
}

/// A bar with the tool's name on its left and the time on its right.
fn draw_bar(bar: &Bar, color: &str, y: usize, most_seconds: f64) -> String {
    let Bar { tool, seconds } = bar;
    let width = LONGEST_BAR * seconds / most_seconds;
    let text_y = y + 13;
    let time_x = width + 76.0;
    format!(
        "<text x='12' y='{text_y}'>{tool}</text>\
         <rect x='70' y='{y}' width='{width:.0}' height='17' fill='{color}'/>\
         <text x='{time_x:.0}' y='{text_y}'>{seconds:.2} s</text>\n"
    )
}
