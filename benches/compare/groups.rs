//! The kinds of work by which the table is divided.

/// Each heading, with the number or the first word of each row's label.
const GROUPS: [(&str, &str); 9] = [
    (
        "One string, or a few terms",
        "1 2 4 5 6 23 24 25 26 27 28 29 36 72",
    ),
    ("Lists of strings", "8 9 10 11 30 31 32 33 34 35 57 59"),
    ("Indicators", "67 68"),
    (
        "Regular expressions",
        "7 37 38 39 40 41 42 43 50 51 52 53 54 55 56 58 60",
    ),
    ("Motifs and reads", "3 12 13 14 15 22 69 70 73"),
    ("Screens", "21 61 62 63 64 65 66 71"),
    ("Compressed input", "16 46 47 48 49"),
    ("Many files, and start-up", "17 44 45 18"),
    ("Worst cases, and scaling", "19 20 threads"),
];

/// The place of a row's group in the table, and its heading.
pub fn group_of(label: &str) -> (usize, &'static str) {
    let name = label.split('-').next().unwrap_or(label);
    let place = GROUPS
        .iter()
        .position(|(_, names)| names.split(' ').any(|other| other == name));
    place.map_or((GROUPS.len(), "Other"), |place| (place, GROUPS[place].0))
}
