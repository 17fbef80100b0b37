//! A seeded mutator, for the tests that no bytes make a reader panic.

use crate::numerics::random::Stream;

const TOKENS: &[&str] = &[
    "",
    " ",
    "\n",
    "\t",
    ",",
    ";",
    "\"",
    "#",
    "*",
    "-",
    "+",
    ".",
    "0",
    "1",
    "-1",
    "NA",
    "nan",
    "inf",
    "1e308",
    "1d-400",
    "9999",
    "2147483647",
    "-2147483648",
    "99999999999999999999",
    "é",
    "\u{feff}",
    "\0",
];

/// Damaged copies of `sample`: 1,000, or as many as the variable `OTOLITH_FUZZ` asks for.
pub fn mutations(sample: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let count = std::env::var("OTOLITH_FUZZ").ok().and_then(|count| count.parse().ok()).unwrap_or(1000);
    (0..count).map(move |number| {
        let (mut random, mut bytes) = (Stream::new(1, number), sample.to_vec());
        for _ in 0..*random.pick(&[1, 1, 1, 2, 3, 6]) {
            damage(&mut bytes, &mut random);
        }
        bytes
    })
}

fn damage(bytes: &mut Vec<u8>, random: &mut Stream) {
    let at = (random.uniform() * bytes.len() as f64) as usize;
    let around = |ends: &[u8]| {
        let start = bytes[..at].iter().rposition(|byte| ends.contains(byte)).map_or(0, |end| end + 1);
        start..at + bytes[at..].iter().position(|byte| ends.contains(byte)).unwrap_or(bytes.len() - at)
    };
    let (word, line, token) = (around(b" \t\r\n,;"), around(b"\n"), random.pick(TOKENS).as_bytes().to_vec());
    let (range, replacement) = match random.pick(&[0, 0, 0, 1, 2, 3, 4, 5]) {
        0 => (word, token),
        1 => (at..at, token),
        2 => (line, token),
        3 => (line.start..line.start, [&bytes[line], b"\n"].concat()),
        4 => (at..bytes.len().min(at + 1), vec![(random.uniform() * 256.0) as u8]),
        _ => (at..bytes.len(), Vec::new()),
    };
    bytes.splice(range, replacement);
}
