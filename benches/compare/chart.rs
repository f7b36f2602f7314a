//! Draws the headline rows as an SVG.

/// The rows that the chart shows, with their captions.
pub const HEADLINES: [(&str, &str); 4] = [
    ("3", "A motif on both strands of a 497 MB genome"),
    ("15", "Reads with an adapter, from 386 MB of FASTQ"),
    ("9", "1,000 indicators in 500 MB of logs"),
    ("6", "Numbered lines with INFO, from 500 MB of logs"),
];

/// A caption, then the name and the seconds of sgrep and of the fastest peer.
pub type Pair = (&'static str, [(String, f64); 2]);

pub fn draw(pairs: &[Pair]) -> String {
    let (longest, height) = (
        pairs
            .iter()
            .flat_map(|(_, bars)| bars)
            .map(|bar| bar.1)
            .fold(0.0, f64::max),
        36 + 76 * pairs.len(),
    );
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='12' y='20' fill='#555'>Seconds, beside the fastest other tool. Shorter is better.</text>\n"
    );
    for (index, (caption, bars)) in pairs.iter().enumerate() {
        let top = 48 + 76 * index;
        svg += &format!("<text x='12' y='{top}' font-weight='bold'>{caption}</text>\n");
        for (((tool, seconds), color), y) in bars
            .iter()
            .zip(["#1f6feb", "#9aa4af"])
            .zip([top + 8, top + 30])
        {
            let (width, baseline) = (490.0 * seconds / longest, y + 13);
            svg += &format!(
                "<text x='12' y='{baseline}'>{tool}</text><rect x='70' y='{y}' width='{width:.0}' height='17' fill='{color}'/>\
                 <text x='{:.0}' y='{baseline}'>{seconds:.2} s</text>\n",
                width + 76.0
            );
        }
    }
    svg + "</svg>\n"
}
